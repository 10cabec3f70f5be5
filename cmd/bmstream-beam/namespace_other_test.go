//go:build !linux

package main

import (
	"errors"
	"syscall"
)

func newNamespace() (*syscall.SysProcAttr, error) { return nil, errors.ErrUnsupported }

func raiseLoopback() error { return errors.ErrUnsupported }

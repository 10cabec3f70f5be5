package s3

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/minio/minio-go/v7/pkg/credentials"
	"gopkg.in/ini.v1"
)

// settings are what the environment and the AWS profile say.
type settings struct {
	endpoint    *url.URL
	region      string
	attempts    int
	transport   http.RoundTripper
	source      *credentialSource
	credentials *credentials.Credentials
}

func readSettings(transport func() (http.RoundTripper, error)) (c *settings, err error) {
	profile := readProfile()
	c = &settings{
		region:   cmp.Or(os.Getenv("AWS_REGION"), os.Getenv("AWS_DEFAULT_REGION"), profile["region"], "us-east-1"),
		attempts: defaultAttempts,
		source:   &credentialSource{profile: profile},
	}
	c.credentials = credentials.New(c.source)
	if n, err := strconv.Atoi(cmp.Or(os.Getenv("AWS_MAX_ATTEMPTS"), profile["max_attempts"])); err == nil && n > 0 {
		c.attempts = n
	}
	// The client turns Amazon's host into that of the bucket's region.
	amazon := "https://s3.amazonaws.com"
	if strings.HasPrefix(c.region, "cn-") {
		amazon = "https://s3." + c.region + ".amazonaws.com.cn"
	}
	c.endpoint, err = url.Parse(cmp.Or(os.Getenv("AWS_ENDPOINT_URL_S3"), os.Getenv("AWS_ENDPOINT_URL"), profile["endpoint_url"], amazon))
	// The value is not shown, as it may hold a password.
	if e := c.endpoint; err != nil || e.Scheme != "http" && e.Scheme != "https" || e.Host == "" || e.User != nil || strings.Trim(e.Path, "/") != "" {
		return nil, errors.New("AWS_ENDPOINT_URL must be http://HOST[:PORT] or https://HOST[:PORT], with nothing more")
	}
	c.transport, err = transport()
	return c, err
}

// readProfile returns the keys of the chosen profile, or nil if no file has it.
func readProfile() (keys map[string]string) {
	home, _ := os.UserHomeDir()
	name := cmp.Or(os.Getenv("AWS_PROFILE"), "default")
	for _, path := range []string{
		cmp.Or(os.Getenv("AWS_CONFIG_FILE"), filepath.Join(home, ".aws", "config")),
		cmp.Or(os.Getenv("AWS_SHARED_CREDENTIALS_FILE"), filepath.Join(home, ".aws", "credentials")),
	} {
		file, err := ini.LoadSources(ini.LoadOptions{AllowNestedValues: true, SkipUnrecognizableLines: true}, path)
		if err != nil {
			continue
		}
		for _, section := range file.Sections() {
			if strings.TrimPrefix(section.Name(), "profile ") != name {
				continue
			}
			if keys == nil {
				keys = map[string]string{}
			}
			for _, key := range section.Keys() {
				keys[key.Name()] = key.Value()
			}
		}
	}
	return keys
}

const (
	connectTime = 10 * time.Second
	stallTime   = time.Minute // with no byte either way, a connection counts as dropped

	idleConnections = 32 // as many as downloads and checks keep busy
)

func newTransport() (http.RoundTripper, error) {
	dialer := net.Dialer{Timeout: connectTime}
	transport := &http.Transport{
		Proxy: http.ProxyFromEnvironment,
		DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
			conn, err := dialer.DialContext(ctx, network, address)
			if err != nil {
				return nil, err
			}
			return watchedConn{conn}, nil
		},
		TLSHandshakeTimeout: connectTime,
		MaxIdleConnsPerHost: idleConnections,
		DisableCompression:  true, // An object stored with Content-Encoding: gzip must come as it is.
	}
	if bundle := os.Getenv("AWS_CA_BUNDLE"); bundle != "" {
		pem, err := os.ReadFile(bundle)
		if err != nil {
			return nil, fmt.Errorf("AWS_CA_BUNDLE cannot be read: %s", err.Error())
		}
		transport.TLSClientConfig = &tls.Config{RootCAs: x509.NewCertPool()}
		if !transport.TLSClientConfig.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("AWS_CA_BUNDLE names %s, which holds no certificate", bundle)
		}
	}
	return transport, nil
}

// A watchedConn fails once it has stalled.
type watchedConn struct{ net.Conn }

func (c watchedConn) Read(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(stallTime)) // It fails only if the read will.
	return c.Conn.Read(p)
}

func (c watchedConn) Write(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(stallTime))
	return c.Conn.Write(p)
}

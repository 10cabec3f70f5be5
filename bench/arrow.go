package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
)

// fromArrow compares each scan with decoding alone. bmstream's own files decode
// far faster than those of other writers, so it takes both.
func fromArrow(l *lab) error {
	heading("From zstd Arrow, against decoding it")
	return l.eachFamily(".arrow", func(g graph, input string) error {
		stock := l.path("stock.arrow")
		if _, err := execute(l.path("rewrite"), input, stock); err != nil {
			return err
		}
		return errors.Join(l.scansOfArrow(g.family+", by arrow/go", stock), l.scansOfArrow(g.family+", by bmstream", input), os.Remove(stock))
	})
}

// scansOfArrow also asks for 1%, as that can bring on a scan that follows another.
func (l *lab) scansOfArrow(name, input string) error {
	results, err := l.race(l.baseline("decode", input), l.bmstream("delta 0.05", input), l.bmstream("delta 0.01", input, "--delta", "0.01"))
	if err != nil {
		return err
	}
	results[0].print(name, "")
	for _, ours := range results[1:] {
		var ratios []string
		for _, pass := range ours.History[1:] {
			ratios = append(ratios, fmt.Sprintf("%.2fx", pass.ScanSeconds/results[0].seconds))
		}
		ours.print("", "scans take "+strings.Join(ratios, ", ")+" the time of decoding")
	}
	return nil
}

package text

import (
	"bufio"
	"bytes"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

const benchRows = 50_000

// benchText formats rows from two ids, a fraction and a whole weight.
func benchText(top, row string) []byte {
	random := rand.New(rand.NewPCG(5, 6))
	data := []byte(top)
	for range benchRows {
		src, dst, weight := 1+random.IntN(1e6), 1+random.IntN(1e6), random.Float64()
		data = fmt.Appendf(data, row, src, dst, weight, 1+int(weight*1e4))
	}
	return data
}

// benchMETIS has lines of about 20 neighbours, with whole weights as the format asks.
func benchMETIS() (top string, body []byte) {
	random := rand.New(rand.NewPCG(5, 6))
	for i := range benchRows {
		end := ' '
		if random.IntN(20) == 0 || i == benchRows-1 {
			end = '\n'
		}
		body = fmt.Appendf(body, "%d %d%c", 1+random.IntN(1e6), 1+random.IntN(1e4), end)
	}
	return fmt.Sprintf("1000000 %d 1\n", benchRows/2), body
}

// BenchmarkParse reports how many times as fast one thread parses as
// bufio.Scanner with strings.Fields and strconv. The two take turns, and the
// best time of each counts, so other load on the machine matters little.
func BenchmarkParse(b *testing.B) {
	const digits8, digits17, whole = "%[1]d %[2]d %.8[3]f\n", "%[1]d %[2]d %.17[3]g\n", "%[1]d %[2]d %[4]d\n"
	matrix := fmt.Sprintf("%%%%MatrixMarket matrix coordinate real general\n1000000 1000000 %d\n", benchRows)
	for _, c := range []struct{ name, top, row, baseline string }{
		{"8 digits", "", "%[1]d,%[2]d,%.8[3]f\n", digits8},
		{"17 digits", "", "%[1]d,%[2]d,%.17[3]g\n", digits17},
		{"CRLF", "", "%[1]d\t%[2]d\t%.8[3]f\r\n", "%[1]d %[2]d %.8[3]f\r\n"},
		{"spaces", "", digits8, digits8},
		{"whole weights", "", whole, whole},
		{"Matrix Market", matrix, digits8, digits8},
		{"DIMACS", fmt.Sprintf("p sp 1000000 %d\n", benchRows), "a " + whole, whole},
		{"text ids", "", "user%[1]d,item%[2]d,%.8[3]f\n", digits8},
	} {
		b.Run(c.name, func(b *testing.B) {
			compareParsers(b, openEdges(b, inputOf(benchText(c.top, c.row))), benchText("", c.baseline), sumWithScanner)
		})
	}
	b.Run("METIS", func(b *testing.B) {
		top, body := benchMETIS()
		in := inputOf(append([]byte(top), body...))
		in.Name = "edges.metis"
		compareParsers(b, openEdges(b, in), body, sumNeighboursWithScanner)
	})
}

func compareParsers(b *testing.B, edges stream.Table, spaced []byte, sumBaseline func(*testing.B, []byte) float64) {
	ours, baseline := time.Hour, time.Hour
	for b.Loop() {
		start, sum := time.Now(), 0.0
		err := edges.Read(b.Context(), 1, func(_ int, batch *stream.Batch) error {
			for _, weight := range batch.Weight {
				sum += weight
			}
			return nil
		})
		middle := time.Now()
		if want := sumBaseline(b, spaced); err != nil || sum != want {
			b.Fatalf("the weights add up to %v with error %v, want %v", sum, err, want)
		}
		ours, baseline = min(ours, middle.Sub(start)), min(baseline, time.Since(middle))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(ours)/benchRows, "ns/row")
	b.ReportMetric(float64(baseline)/benchRows, "baseline-ns/row")
	b.ReportMetric(float64(baseline)/float64(ours), "times-as-fast")
}

func sumWithScanner(b *testing.B, data []byte) (sum float64) {
	for scanner := bufio.NewScanner(bytes.NewReader(data)); scanner.Scan(); {
		fields := strings.Fields(scanner.Text())
		_, errSrc := strconv.ParseInt(fields[0], 10, 64)
		_, errDst := strconv.ParseInt(fields[1], 10, 64)
		weight, err := strconv.ParseFloat(fields[2], 64)
		if errSrc != nil || errDst != nil || err != nil {
			b.Fatal(errSrc, errDst, err)
		}
		sum += weight
	}
	return sum
}

func sumNeighboursWithScanner(b *testing.B, data []byte) (sum float64) {
	for scanner := bufio.NewScanner(bytes.NewReader(data)); scanner.Scan(); {
		for fields := strings.Fields(scanner.Text()); len(fields) > 0; fields = fields[2:] {
			_, errDst := strconv.ParseInt(fields[0], 10, 64)
			weight, err := strconv.ParseFloat(fields[1], 64)
			if errDst != nil || err != nil {
				b.Fatal(errDst, err)
			}
			sum += weight
		}
	}
	return sum
}

// BenchmarkAgainstCSV reports the bytes a second of one thread, as a share of those
// for a CSV edge list with the same numbers. The two take turns, as above.
func BenchmarkAgainstCSV(b *testing.B) {
	const edges, textEdges = "%[1]d,%[2]d,%.8[3]f\n", "user%[1]d,item%[2]d,%.8[3]f\n"
	for _, c := range []struct {
		name string
		open func(table.Input, table.Options) (table.File, error)
		text []byte
		csv  string
	}{
		{"JSON objects", Open, benchText("", `{"src":%[1]d,"dst":%[2]d,"weight":%.8[3]f}`+"\n"), edges},
		{"JSON objects with text ids", Open, benchText("", `{"src": "user%[1]d", "dst": "item%[2]d", "weight": %.8[3]f}`+"\n"), textEdges},
		{"JSON arrays", Open, benchText("", "[%[1]d,%[2]d,%.8[3]f]\n"), edges},
		{"JSON objects with nested values", Open, benchText("", `{"src":%[1]d,"dst":%[2]d,"weight":%.8[3]f,"tags":["a",%[4]d]}`+"\n"), edges},
		{"matrix", openMatrix, benchMatrix("", ",", "%.8f"), edges},
		{"matrix with labels", openMatrix, benchMatrix("user", ",", "%.8f"), textEdges},
		{"matrix of 2 digits", openMatrix, benchMatrix("", ",", "%.2f"), "%[1]d,%[2]d,%.2[3]f\n"},
		{"matrix of 1 or 2 digits", openMatrix, benchMatrix("", ",", "%.2g"), "%[1]d,%[2]d,%.2[3]g\n"},
		{"matrix of 0 and 1", openMatrix, benchMatrix("", ",", "%.0f"), "%[1]d,%[2]d,%.0[3]f\n"},
		{"matrix of numpy.savetxt", openMatrix, benchMatrix("", " ", "%.18e"), "%[1]d,%[2]d,%.18[3]e\n"},
	} {
		b.Run(c.name, func(b *testing.B) {
			texts := [2][]byte{c.text, benchText("", c.csv)}
			var tables [2]stream.Table
			for i, open := range []func(table.Input, table.Options) (table.File, error){c.open, Open} {
				r, err := testFile{text: string(texts[i]), open: open}.read(1)
				if err != nil || len(r.rows) != benchRows {
					b.Fatalf("%d rows, error %v", len(r.rows), err)
				}
				if tables[i], err = r.file.Edges(r.columns); err != nil {
					b.Fatal(err)
				}
			}
			var speeds [2]float64
			for b.Loop() {
				for i, rows := range tables {
					start := time.Now()
					if err := rows.Read(b.Context(), 1, func(int, *stream.Batch) error { return nil }); err != nil {
						b.Fatal(err)
					}
					speeds[i] = max(speeds[i], float64(len(texts[i]))/time.Since(start).Seconds())
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(speeds[0]/1e6, "MB/s")
			b.ReportMetric(speeds[0]/speeds[1], "of-CSV")
		})
	}
}

// benchMatrix has as many cells as benchText has rows, and labels if it is given their stem.
func benchMatrix(label, between, cell string) (data []byte) {
	const width = 250
	random := rand.New(rand.NewPCG(5, 6))
	for column := 0; column < width && label != ""; column++ {
		data = fmt.Appendf(data, "%sitem%d", between, column)
	}
	for i := range benchRows {
		switch {
		case i%width > 0:
			data = append(data, between...)
		case label != "":
			data = fmt.Appendf(data, "\n%s%d%s", label, i, between)
		default:
			data = append(data, '\n')
		}
		data = fmt.Appendf(data, cell, random.Float64())
	}
	return append(data, '\n')
}

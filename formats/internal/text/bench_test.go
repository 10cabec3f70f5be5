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

	"github.com/bmstream/bmstream/stream"
)

const benchRows = 50_000

func benchText(top, row string) []byte {
	random := rand.New(rand.NewPCG(5, 6))
	data := []byte(top)
	for range benchRows {
		data = fmt.Appendf(data, row, 1+random.IntN(1e6), 1+random.IntN(1e6), random.Float64())
	}
	return data
}

// BenchmarkParse reports how many times as fast one thread parses as
// bufio.Scanner with strings.Fields and strconv. The two take turns, and the
// best time of each counts, so other load on the machine matters little.
func BenchmarkParse(b *testing.B) {
	matrix := fmt.Sprintf("%%%%MatrixMarket matrix coordinate real general\n1000000 1000000 %d\n", benchRows)
	for _, c := range []struct{ name, top, row, baseline string }{
		{"8 digits", "", "%d,%d,%.8f\n", "%d %d %.8f\n"},
		{"17 digits", "", "%d,%d,%.17g\n", "%d %d %.17g\n"},
		{"CRLF", "", "%d\t%d\t%.8f\r\n", "%d %d %.8f\r\n"},
		{"Matrix Market", matrix, "%d %d %.8f\n", "%d %d %.8f\n"},
		{"text ids", "", "user%d,item%d,%.8f\n", "%d %d %.8f\n"},
	} {
		b.Run(c.name, func(b *testing.B) {
			edges, spaced := openEdges(b, inputOf(benchText(c.top, c.row))), benchText("", c.baseline)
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
				if want := sumWithScanner(b, spaced); err != nil || sum != want {
					b.Fatalf("the weights add up to %v with error %v, want %v", sum, err, want)
				}
				ours, baseline = min(ours, middle.Sub(start)), min(baseline, time.Since(middle))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(ours)/benchRows, "ns/row")
			b.ReportMetric(float64(baseline)/benchRows, "baseline-ns/row")
			b.ReportMetric(float64(baseline)/float64(ours), "times-as-fast")
		})
	}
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

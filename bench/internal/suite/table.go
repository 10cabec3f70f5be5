package suite

import "fmt"

func heading(title string) {
	fmt.Printf("\n### %s\n\n| Graph | Contender | Seconds | MB | Passes | Weight | Proven | Ratios |\n|---|---|--:|--:|--:|--:|--:|---|\n", title)
}

func (o outcome) print(graph, ratios string) {
	var weight, proven string
	if o.Weight > 0 {
		weight = fmt.Sprintf("%.6g", o.Weight)
	}
	if o.UpperBound > 0 && !o.NoMatching {
		proven = fmt.Sprintf("%.4f ", o.Ratio)
	}
	if o.Exact {
		proven = "exact "
	}
	if o.gaveUp {
		proven += fmt.Sprintf("(%s) ", o.Stop)
	}
	fmt.Printf("| %s | %s | %.2f | %.0f | %d | %s | %s| %s |\n", graph, o.name, o.seconds, o.bytes/1e6, o.Passes, weight, proven, ratios)
	o.printReleases()
}

func (o outcome) ratiosTo(base outcome) string {
	var over string
	if o.gaveUp {
		over = "over "
	}
	return fmt.Sprintf("%s%.2fx the time, %.2fx the memory", over, o.seconds/base.seconds, o.bytes/base.bytes)
}

package suite

import (
	"fmt"
	"testing"
)

func TestParseTrials(t *testing.T) {
	const listing = "smooth market taxis\ndamp taxis\n"
	for want, chosen := range map[string][]string{"[{market [smooth]} {taxis [smooth damp]}]": nil, "[{taxis [damp]}]": {"damp"}} {
		if trials, err := parseTrials(listing, chosen); err != nil || fmt.Sprint(trials) != want {
			t.Errorf("for %v the trials are %v, error %v", chosen, trials, err)
		}
	}
	for listing, chosen := range map[string][]string{listing: {"other"}, "smooth\n": nil, "smooth nowhere\n": nil} {
		if _, err := parseTrials(listing, chosen); err == nil {
			t.Errorf("%q with %v is accepted", listing, chosen)
		}
	}
}

package flags

import (
	"strings"

	"github.com/urfave/cli/v2"
)

// Help is a flag's line of help. The default would spell --b as -b.
func Help(flag cli.Flag) string {
	help := flag.(cli.DocGenerationFlag).GetUsage()
	names := "--" + strings.Join(flag.Names(), ", -")
	if quoted := strings.Split(help, "`"); len(quoted) == 3 {
		names += " " + quoted[1]
	}
	return names + "\t" + strings.ReplaceAll(help, "`", "")
}

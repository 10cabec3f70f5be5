// Command bmstream-beam is bmstream run with each pass as an Apache Beam
// pipeline. Workers read the shards, and this process, the driver, does the rest.
// It writes the bytes that bmstream run would, however a runner repeats or orders the
// work. A pass shuffles a few rows for each vertex and part, however many rows it reads.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/harness"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/util/hooks"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/gcpopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners"

	"github.com/bmstream/bmstream/cmd/internal/command"
	"github.com/bmstream/bmstream/passes"
)

const description = `An input is a file, a folder of shards, a Delta table or a glob, on a disk that all workers
share, in gs:// or in s3://. Beam's own options, such as --endpoint, --project and
--environment_type, are passed on to it.

The in-process runner, Prism, listens on all interfaces without authentication.

Examples:
  bmstream-beam run shards/ -o pairs.csv
  bmstream-beam run --runner dataflow --project P --region R --temp-location gs://B/tmp gs://B/edges -o pairs.parquet`

func main() { os.Exit(run(&driver{newDoFns: newDoFns})) }

func run(d *driver) int {
	// A runner starts the same program on its workers, where Init never returns.
	if len(os.Args) > 1 && os.Args[1] == "--worker=true" {
		flag.Parse()
		beam.Init()
	}
	defer d.close()
	engine := command.Engine{Open: d.open, Solve: d.solve}
	return command.Main("bmstream-beam", command.Run(engine).Adapt(description, d.flags(), d.startBeam))
}

// settings are the flags that bmstream run does not have.
type settings struct {
	tempLocation string
	maxParts     int
	showLog      bool
}

var runnerNames = []string{"prism", "dataflow", "flink", "spark", "universal"}

// withheld are the options of Beam that are for workers, or with which a
// pipeline would not have run when Beam returns.
var withheld = []string{
	"worker", "id", "logging_endpoint", "control_endpoint", "semi_persist_dir", "options",
	"async", "dry_run", "template_location",
}

func (s *settings) flags() *flag.FlagSet {
	set := new(flag.FlagSet)
	flag.VisitAll(func(option *flag.Flag) {
		// Beam sends workers only the options that were set through its own set.
		passOn := func(text string) error { return flag.Set(option.Name, text) }
		switch b, ok := option.Value.(interface{ IsBoolFlag() bool }); {
		case slices.Contains(withheld, option.Name):
		case ok && b.IsBoolFlag():
			set.BoolFunc(option.Name, "", passOn)
		default:
			set.Func(option.Name, "", passOn)
		}
	})
	set.Lookup("runner").Usage = "run on `NAME`: " + strings.Join(runnerNames, ", ") + " (default: prism, in this process)"
	set.StringVar(&s.tempLocation, "temp-location", "", "exchange files with the workers in `DIR`, which may be in gs:// or s3://")
	set.BoolVar(&s.showLog, "beam-log", false, "show Beam's log, and the bytes that each pass shuffles")
	s.maxParts = 64
	set.Func("parts", "deal the shards into at most `N` parts, each for one worker (default: 64)", func(text string) (err error) {
		if s.maxParts, err = strconv.Atoi(text); err != nil || s.maxParts < 1 {
			return errors.New("it must be a whole number from 1")
		}
		return nil
	})
	set.Func("method", "solve by `METHOD`, which can only be working-set", func(text string) error {
		if passes.Method(text) != passes.WorkingSet {
			return errors.New("only working-set runs on Beam; bmstream run has the other methods")
		}
		return nil
	})
	return set
}

// startBeam follows the parsing of the flags.
func (s *settings) startBeam() error {
	runner := cmp.Or(*runners.Runner, "prism")
	if !slices.Contains(runnerNames, runner) {
		return fmt.Errorf("--runner is %q; it must be one of %s", runner, strings.Join(runnerNames, ", "))
	}
	// Without a project, Beam would end the process with no word but in its log.
	if runner == "dataflow" && *gcpopts.Project == "" {
		return errors.New("--runner dataflow needs --project")
	}
	inProcess := runner == "prism" && *jobopts.Endpoint == "" && (*jobopts.EnvironmentType == "" || jobopts.IsLoopback())
	if s.tempLocation == "" && !inProcess {
		return errors.New("workers outside this process need --temp-location, a folder that they and this machine can reach")
	}
	if inProcess || jobopts.IsLoopback() {
		// A worker would take over the log of the whole process.
		hooks.DisableHook(harness.DefaultRemoteLoggingHook)
	}
	if staging := flag.Lookup("staging_location").Value; staging.String() == "" && strings.HasPrefix(s.tempLocation, "gs://") {
		if err := staging.Set(s.tempLocation); err != nil {
			return err
		}
	}
	beam.Init()
	log := slog.DiscardHandler
	if s.showLog {
		log = slog.NewTextHandler(os.Stderr, nil)
	}
	slog.SetDefault(slog.New(log))
	return nil
}

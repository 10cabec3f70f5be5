package command

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/bmstream/bmstream/cmd/internal/budget"
	"github.com/bmstream/bmstream/cmd/internal/console"
	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/cmd/internal/session"
	"github.com/bmstream/bmstream/cmd/internal/statement"
	"github.com/bmstream/bmstream/formats/report"
	"github.com/bmstream/bmstream/passes"
)

// An inspection is what the inspect command finds.
type inspection struct {
	Inputs      []string       `json:"inputs"`
	Bytes       int64          `json:"bytes"`
	Format      string         `json:"format"`
	Schema      []schemaColumn `json:"schema"`
	Columns     report.Columns `json:"columns"`
	Bipartite   bool           `json:"bipartite"`
	Vertices    int            `json:"vertices"`
	Rows        int64          `json:"rows"`
	Skipped     report.Skipped `json:"skipped"`
	MinWeight   float64        `json:"min_weight"`
	MaxWeight   float64        `json:"max_weight"`
	MinCapacity uint32         `json:"min_capacity"`
	MaxCapacity uint32         `json:"max_capacity"`
	LeastMemory int64          `json:"least_memory_bytes"`
	Memory      int64          `json:"memory_bytes"`
	TempBytes   int64          `json:"temp_bytes"`

	Objective string          `json:"objective"`
	Problem   *report.Problem `json:"problem"`
}

type schemaColumn struct {
	Name string `json:"name"`
	Type string `json:"type"`
}

func inspectCommand() Command {
	st := statement.New()
	var asJSON bool
	return Command{
		name: "inspect", arguments: "INPUT...", summary: "show how an input is read and what a run would need",
		description: "Example:\n  bmstream inspect --b 5 edges.parquet",
		flags:       append(st.Flags(), flags.Group("Output", flags.Bool("json", &asJSON, "print one JSON object"))...),
		run: func(ctx context.Context, s *session.Session, inputs []string) error {
			found, err := inspect(ctx, s, &st, inputs)
			if err != nil {
				return err
			}
			s.Console.Clear()
			if asJSON {
				return json.NewEncoder(os.Stdout).Encode(found)
			}
			_, err = io.WriteString(os.Stdout, console.Printable(found.String()))
			return err
		},
	}
}

func inspect(ctx context.Context, s *session.Session, st *statement.Statement, inputs []string) (*inspection, error) {
	options, err := st.Prepare(ctx, s, inputs)
	if err != nil {
		return nil, err
	}
	defer st.Tables.Close()
	graph, err := openFiles(ctx, inputs, options)
	if err != nil {
		return nil, err
	}
	defer graph.Close()
	problem, err := st.Problem(ctx, graph)
	if err != nil {
		return nil, err
	}
	if err := s.CheckStrict(); err != nil {
		return nil, err
	}
	info, totals := graph.Info(), graph.Census()
	found := &inspection{
		Inputs: info.Files, Bytes: info.Bytes, Format: info.Format, Columns: columnsOf(info), TempBytes: info.SpoolBytes,
		Bipartite: graph.Vertices().TwoSided(), Vertices: len(problem.B), Rows: totals.Rows, Skipped: report.Skipped(totals.Skipped),
		MinWeight: totals.MinWeight, MaxWeight: totals.MaxWeight, MinCapacity: totals.MinCapacity, MaxCapacity: totals.MaxCapacity,
		Objective: "maximize", Problem: st.Describe(graph, problem),
	}
	if problem.Minimize {
		found.Objective = "minimize"
	}
	for _, sentence := range problem.Absent {
		s.Warn("a run would find the problem infeasible: " + sentence)
	}
	for _, column := range info.Columns {
		found.Schema = append(found.Schema, schemaColumn(column))
	}
	found.LeastMemory, found.Memory, err = budget.Needed(graph, problem, passes.Options{Delta: st.Delta, Exact: st.Exact()})
	return found, err
}

func (in *inspection) String() string {
	var text strings.Builder
	line := func(name, value string) { fmt.Fprintf(&text, "%-11s %s\n", name, value) }
	size := func(bytes int64) string { return humanize.Bytes(uint64(bytes)) }
	var schema []string
	for _, column := range in.Schema {
		schema = append(schema, strings.TrimSuffix(column.Name+" ("+column.Type+")", " ()"))
	}
	vertices := humanize.Comma(int64(in.Vertices))
	if in.Bipartite {
		vertices += " on two sides"
	}
	line("files", fmt.Sprintf("%d (%s)", len(in.Inputs), size(in.Bytes)))
	line("format", in.Format)
	line("schema", strings.Join(schema, ", "))
	line("columns", in.Columns.String())
	line("vertices", vertices)
	line("rows", humanize.Comma(in.Rows))
	line("skipped", in.Skipped.String())
	line("weights", fmt.Sprintf("%v to %v", in.MinWeight, in.MaxWeight))
	if in.MaxCapacity > 0 {
		line("capacities", fmt.Sprintf("%d to %d", in.MinCapacity, in.MaxCapacity))
	}
	line("objective", in.Objective)
	text.WriteString(in.Problem.String())
	line("memory", fmt.Sprintf("about %s for a run; at least %s, with more passes", budget.Megabytes(in.Memory), budget.Megabytes(in.LeastMemory)))
	line("temp disk", size(in.TempBytes))
	return text.String()
}

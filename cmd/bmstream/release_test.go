package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// promisedFile lists the commands, flags and JSON fields that users may rely on.
const promisedFile = "testdata/promised.list"

var promise = flag.String("promise", "", "add the interface of this bmstream `PROGRAM` to "+promisedFile)

func TestPromisedInterfaceRemains(t *testing.T) {
	promised := strings.Split(strings.TrimSpace(folder{t, "."}.read(promisedFile)), "\n")
	if *promise != "" {
		promised = slices.Compact(slices.Sorted(slices.Values(append(promised, interfaceOf(t, *promise)...))))
		if err := os.WriteFile(promisedFile, []byte(strings.TrimSpace(strings.Join(promised, "\n"))+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	present := interfaceOf(t, "bmstream")
	for _, line := range promised {
		if !slices.Contains(present, line) {
			t.Errorf("this was promised and is gone: %q", line)
		}
	}
}

var (
	commandLine = regexp.MustCompile(`(?m)^ {2,3}([a-z]+) {2,}\S`)
	flagLine    = regexp.MustCompile(`(?m)^ {2,3}(--[\w-]+(?:, --?[\w-]+)*)( \S+)?  `)
)

// interfaceOf reads a program's help, and what it writes as JSON about a small graph.
func interfaceOf(t *testing.T, program string) []string {
	f, found := newFolder(t), map[string]bool{}
	output := func(line string) string {
		command := exec.CommandContext(t.Context(), program, strings.Fields(line)...)
		command.Dir = f.dir
		text, err := command.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", line, err, text)
		}
		return string(text)
	}
	for _, command := range commandLine.FindAllStringSubmatch(output("--help"), -1) {
		found["command "+command[1]] = true
		for _, flag := range flagLine.FindAllStringSubmatch(output(command[1]+" --help"), -1) {
			for name := range strings.SplitSeq(flag[1], ", ") {
				if flag[2] != "" {
					name += " VALUE"
				}
				if name != "--help" && name != "-h" { // just used
					found["flag "+command[1]+" "+name] = true
				}
			}
		}
	}

	var walk func(path string, value any)
	walk = func(path string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for name, field := range value {
				walk(path+"."+name, field)
			}
		case []any:
			found[path+" array"] = true
			for _, element := range value {
				walk(path+"[]", element)
			}
		default:
			found[fmt.Sprintf("%s %T", path, value)] = true
		}
	}
	fields := func(name, text string) {
		for decoder := json.NewDecoder(strings.NewReader(text)); decoder.More(); {
			var object map[string]any
			if err := decoder.Decode(&object); err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			event, _ := object["msg"].(string)
			walk(strings.TrimSpace("json "+name+" "+event)+" ", object)
		}
	}
	f.write("edges.csv", "src,dst,weight\na,x,3\nb,x,4\nb,y,3\nc,x,2\n")
	const problem = " edges.csv --bipartite --log-format json"
	fields("log", output("run -o pairs.csv --certificate pairs.cert --report run.json"+problem))
	fields("log", output("verify --matching pairs.csv --certificate pairs.cert"+problem))
	fields("inspect", output("inspect --json"+problem))
	fields("report", f.read("run.json"))
	return slices.Sorted(maps.Keys(found))
}

package delta

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/table"
)

type protocol struct {
	MinReaderVersion int      `json:"minReaderVersion"`
	ReaderFeatures   []string `json:"readerFeatures"`
}

const (
	mappingVersion  = 2 // of readers: the one that brought column mapping
	featuresVersion = 3 // and the one that lists its features

	columnMapping   = "columnMapping"
	deletionVectors = "deletionVectors"
)

// implemented are the reader features that are respected. A widened number needs
// nothing, as each file's numbers are read by their own type, and a variant is a
// column that can be passed over like any nested one.
var implemented = []string{
	columnMapping, "timestampNtz", "v2Checkpoint", "vacuumProtocolCheck",
	"typeWidening", "typeWidening-preview", "variantType", "variantType-preview",
}

func featureError(feature string) error {
	return fmt.Errorf("it needs the reader feature %s, which bmstream lacks; export it, as in Spark with "+
		`spark.read.format("delta").load(TABLE).write.parquet(FOLDER)`, feature)
}

func (p *protocol) check() error {
	if p.MinReaderVersion < 1 || p.MinReaderVersion > featuresVersion {
		return fmt.Errorf("it needs a reader of version %d, and bmstream reads versions 1 to %d", p.MinReaderVersion, featuresVersion)
	}
	lacking := slices.DeleteFunc(slices.Clone(p.ReaderFeatures), func(feature string) bool { return slices.Contains(implemented, feature) })
	if len(lacking) == 0 {
		return nil
	}
	for i, feature := range lacking {
		if lacking[i] = table.Quote(feature); feature == deletionVectors {
			lacking[i] = deletionVectorsInWords
		}
	}
	return featureError(strings.Join(lacking, " and "))
}

const deletionVectorsInWords = `"` + deletionVectors + `" (deletion vectors)`

func (p *protocol) mapsColumns() bool {
	return p.MinReaderVersion == mappingVersion || slices.Contains(p.ReaderFeatures, columnMapping)
}

type metadata struct {
	Format struct {
		Provider string `json:"provider"`
	} `json:"format"`
	SchemaString     string            `json:"schemaString"`
	PartitionColumns []string          `json:"partitionColumns"`
	Configuration    map[string]string `json:"configuration"`
}

// A Column is a top-level column of a table.
type Column struct {
	Name   string
	Stored string // its name in the files and in [File.Partition]

	// Partitions says that its values are in the log, as text of this Type.
	Partitions bool
	Type       table.Type
}

// partitionTypes leaves out the types whose text serves as it is.
var partitionTypes = map[string]table.Type{
	"byte": table.Int8, "short": table.Int16, "integer": table.Int32, "long": table.Int64,
	"float": table.Float32, "double": table.Float64, "decimal": table.Decimal, "boolean": table.Bool, "date": table.Date,
}

// A typeChange was made to a column, or to what is nested in it, after files were written.
type typeChange struct{ FromType, ToType, FieldPath string }

var numberType = regexp.MustCompile(`^(byte|short|integer|long|float|double|decimal\(.*\))$`)

// keepsValues reports whether the old files read as the new ones do. A date that
// has become a timestamp would be another id.
func (c typeChange) keepsValues() bool {
	return c.FieldPath != "" || numberType.MatchString(c.FromType) && numberType.MatchString(c.ToType)
}

func (m *metadata) columns(mayMap bool) (columns []Column, err error) {
	if provider := m.Format.Provider; provider != "" && !strings.EqualFold(provider, "parquet") {
		return nil, fmt.Errorf("its files are %s, not Parquet", table.Quote(provider))
	}
	mode := strings.ToLower(m.Configuration["delta.columnMapping.mode"])
	mapped := mayMap && mode != "" && mode != "none"
	if mapped && mode != "name" {
		return nil, featureError(fmt.Sprintf("%q in mode %s", columnMapping, table.Quote(mode)))
	}
	var schema struct {
		Fields []struct {
			Name     string          `json:"name"`
			Type     json.RawMessage `json:"type"` // a string, or an object if nested
			Metadata struct {
				PhysicalName string       `json:"delta.columnMapping.physicalName"`
				TypeChanges  []typeChange `json:"delta.typeChanges"`
			} `json:"metadata"`
		} `json:"fields"`
	}
	if err := json.Unmarshal([]byte(m.SchemaString), &schema); err != nil {
		return nil, fmt.Errorf("its schema cannot be read: %w", err)
	}
	if n := len(schema.Fields); n == 0 || n > table.MaxColumns {
		return nil, fmt.Errorf("its schema has %d columns", n)
	}
	for _, field := range schema.Fields {
		c := Column{Name: field.Name, Stored: field.Name, Type: table.String}
		for _, change := range field.Metadata.TypeChanges {
			if !change.keepsValues() {
				return nil, featureError(fmt.Sprintf(`"typeWidening" from %s to %s`, table.Quote(change.FromType), table.Quote(change.ToType)))
			}
		}
		if mapped {
			if c.Stored = field.Metadata.PhysicalName; c.Stored == "" {
				return nil, fmt.Errorf("its column %s has no physical name", table.Quote(c.Name))
			}
		}
		c.Partitions = slices.ContainsFunc(m.PartitionColumns, func(name string) bool { return strings.EqualFold(name, c.Name) })
		typeName, _, _ := strings.Cut(strings.Trim(string(field.Type), `"`), "(")
		if known, ok := partitionTypes[typeName]; ok {
			c.Type = known
		}
		columns = append(columns, c)
	}
	return columns, nil
}

package s3

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/bmstream/bmstream/formats/store"
)

// A mock answers every request in memory, so these tests open no connection at all.
type mock func(w http.ResponseWriter, r *http.Request)

func (m mock) RoundTrip(r *http.Request) (*http.Response, error) {
	answer := httptest.NewRecorder()
	answer.Header().Set("Last-Modified", "Mon, 02 Jan 2006 15:04:05 GMT")
	m(answer, r)
	return answer.Result(), nil
}

// newMocked returns a store that sees only these variables, and this config file.
func newMocked(t *testing.T, variables, config string, answer mock) *service {
	t.Helper()
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "AWS_") {
			t.Setenv(name, "")
		}
	}
	path := filepath.Join(t.TempDir(), "config")
	if err := os.WriteFile(path, []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	for variable := range strings.FieldsSeq("AWS_EC2_METADATA_DISABLED=true AWS_SHARED_CREDENTIALS_FILE=" + os.DevNull + " " + variables) {
		name, value, _ := strings.Cut(variable, "=")
		t.Setenv(name, value)
	}
	t.Setenv("AWS_CONFIG_FILE", path)
	return newStore(func() (http.RoundTripper, error) { return answer, nil })
}

const keys = "AWS_ACCESS_KEY_ID=env-id AWS_SECRET_ACCESS_KEY=env-secret "

func TestSettings(t *testing.T) {
	const config = `[default]
region = eu-west-1
aws_access_key_id = default-id
aws_secret_access_key = default-secret
[profile local]
endpoint_url = http://127.0.0.1:1
aws_access_key_id = local-id
aws_secret_access_key = local-secret
[profile admin]
role_arn = arn:aws:iam::1:role/admin
`
	for _, c := range []struct{ variables, config, want string }{
		{keys, "", "https://lake.s3.us-east-1.amazonaws.com/a%20b env-id us-east-1"},
		{keys + "AWS_REGION=us-west-2", config, "https://lake.s3.us-west-2.amazonaws.com/a%20b env-id us-west-2"},
		{"", config, "https://lake.s3.eu-west-1.amazonaws.com/a%20b default-id eu-west-1"},
		{"AWS_PROFILE=local", config, "http://127.0.0.1:1/lake/a%20b local-id us-east-1"},
		{keys + "AWS_ENDPOINT_URL=http://127.0.0.1:2 AWS_ENDPOINT_URL_S3=https://127.0.0.1:3/", "", "https://127.0.0.1:3/lake/a%20b env-id"},
		{"AWS_NO_SIGN_REQUEST=yes AWS_ENDPOINT_URL=http://127.0.0.1:2", "", "http://127.0.0.1:2/lake/a%20b unsigned"},
		{"", "", "no AWS credentials were found"},
		{"AWS_ACCESS_KEY_ID=env-id", config, "AWS_SECRET_ACCESS_KEY is not"},
		{"AWS_PROFILE=absent", config, `the AWS profile "absent" is in neither`},
		{"AWS_PROFILE=admin", config, `the AWS profile "admin" assumes a role`},
		{keys + "AWS_ENDPOINT_URL=http://me:env-secret@127.0.0.1:2", "", "AWS_ENDPOINT_URL must be"},
		{keys + "AWS_ENDPOINT_URL=127.0.0.1:2", "", "AWS_ENDPOINT_URL must be"},
	} {
		var got string
		s := newMocked(t, c.variables, c.config, func(_ http.ResponseWriter, r *http.Request) {
			got += r.URL.String() + " unsigned"
			if _, scope, signed := strings.Cut(r.Header.Get("Authorization"), "Credential="); signed {
				parts := strings.Split(scope, "/")
				got = strings.TrimSuffix(got, "unsigned") + parts[0] + " " + parts[2]
			}
		})
		if _, err := s.Stat(t.Context(), "s3://lake/a b"); err != nil {
			got += err.Error()
		}
		if !strings.Contains(got, c.want) || strings.Contains(got, "-secret") {
			t.Errorf("with %s: %s, want %s", c.variables, got, c.want)
		}
	}
}

func TestTemporaryCredentialsAreRenewed(t *testing.T) {
	for _, source := range []string{
		"AWS_CONTAINER_CREDENTIALS_FULL_URI=http://127.0.0.1:1/role",
		"AWS_EC2_METADATA_DISABLED=false AWS_EC2_METADATA_SERVICE_ENDPOINT=http://127.0.0.1:1",
	} {
		var issued int
		var tokens []string
		s := newMocked(t, source+" AWS_ENDPOINT_URL=http://127.0.0.1:2", "", func(w http.ResponseWriter, r *http.Request) {
			switch {
			case r.URL.Port() == "2":
				tokens = append(tokens, r.Header.Get("X-Amz-Security-Token"))
			case strings.HasSuffix(r.URL.Path, "/role"):
				// The first have run out already, and the second last for an hour.
				end := time.Now().Add(time.Duration(issued)*time.Hour - time.Second).UTC().Format(time.RFC3339)
				issued++
				fmt.Fprintf(w, `{"Code":"Success","AccessKeyId":"id","SecretAccessKey":"secret","Token":"token-%d","Expiration":%q}`, issued, end)
			default:
				fmt.Fprint(w, "role")
			}
		})
		for range 3 {
			if _, err := s.Stat(t.Context(), "s3://lake/a"); err != nil {
				t.Fatal(err)
			}
		}
		if got := strings.Join(tokens, " "); got != "token-1 token-2 token-2" {
			t.Errorf("with %s the tokens are %s", source, got)
		}
	}
}

func TestBucketInAnotherRegionIsFollowed(t *testing.T) {
	var hosts []string
	s := newMocked(t, keys, "", func(w http.ResponseWriter, r *http.Request) {
		if hosts = append(hosts, r.URL.Host); !strings.Contains(r.URL.Host, "eu-north-1") {
			w.Header().Set("X-Amz-Bucket-Region", "eu-north-1")
			w.WriteHeader(http.StatusMovedPermanently)
		}
	})
	for range 2 {
		if _, err := s.Stat(t.Context(), "s3://lake/a"); err != nil {
			t.Fatal(err)
		}
	}
	if len(hosts) != 3 {
		t.Errorf("the hosts were %v", hosts)
	}
}

func TestListingGoesOnAfterAFailedPage(t *testing.T) {
	failed := false
	s := newMocked(t, keys, "", func(w http.ResponseWriter, r *http.Request) {
		const start = "<ListBucketResult><EncodingType>url</EncodingType>"
		switch {
		case r.FormValue("start-after") == "a b+":
			fmt.Fprint(w, start+"<Contents><Key>c</Key></Contents></ListBucketResult>")
		case r.FormValue("continuation-token") == "next" && !failed:
			failed = true
			fmt.Fprint(w, start+"<Contents><Key>c</Key></Contents><Conte")
		default:
			fmt.Fprint(w, start+"<IsTruncated>true</IsTruncated><NextContinuationToken>next</NextContinuationToken><Contents><Key>a+b%2B</Key></Contents></ListBucketResult>")
		}
	})
	var got []string
	for object, err := range s.List(t.Context(), "s3://lake/") {
		if got = append(got, object.URL); err != nil || len(got) > 2 {
			t.Fatal(got, err)
		}
	}
	if strings.Join(got, ",") != "s3://lake/a b+,s3://lake/c" {
		t.Errorf("the objects are %q", got)
	}
}

func TestReadTakesOnlyTheRangeOfTheVersion(t *testing.T) {
	object := store.Object{URL: "s3://lake/a", Size: 6, Version: "v1"}
	for _, c := range []struct{ version, contents, ignored, want string }{
		{"v1", "abcdef", "", "cde"},
		{"v2", "abcdef", "", "changed"},
		{"v2", "abcdef", "If-Match", "changed"},
		{"v1", "abcdefg", "", "changed"},
		{"v1", "abcdef", "Range", "range of bytes"},
	} {
		s := newMocked(t, keys, "", func(w http.ResponseWriter, r *http.Request) {
			r.Header.Del(c.ignored)
			w.Header().Set("ETag", `"`+c.version+`"`)
			http.ServeContent(w, r, "", time.Time{}, strings.NewReader(c.contents))
		})
		var got bytes.Buffer
		if err := s.Read(t.Context(), object, 2, 3, &got); err != nil {
			_, _ = io.WriteString(&got, err.Error())
		}
		if !strings.Contains(got.String(), c.want) {
			t.Errorf("%+v gives %s", c, &got)
		}
	}
}

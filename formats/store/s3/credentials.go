package s3

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/minio/minio-go/v7/pkg/credentials"
)

const (
	// metadataTime bounds the wait on a machine that has no metadata service.
	metadataTime = 3 * time.Second
	// renewalTime is how long before their end temporary credentials are renewed.
	renewalTime = 4 * time.Minute
)

// A credentialSource asks the first place that is set up, in the order of the AWS
// command line. The client's own chain would pass over a place that fails, and so
// act as somebody else; nor does it heed AWS_EC2_METADATA_DISABLED.
type credentialSource struct {
	profile map[string]string

	mu      sync.Mutex
	place   string
	renewAt time.Time // zero if they last
	secrets []string
}

func isSet(variable string) bool {
	return slices.Contains([]string{"true", "yes", "1"}, strings.ToLower(os.Getenv(variable)))
}

const instanceRole = "the machine's role"

var errNoCredentials = errors.New("no AWS credentials were found; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or for a public bucket AWS_NO_SIGN_REQUEST=true")

func (s *credentialSource) choose() (provider credentials.Provider, place string, err error) {
	name := os.Getenv("AWS_PROFILE")
	profile := fmt.Sprintf("the AWS profile %q", cmp.Or(name, "default"))
	switch {
	case isSet("AWS_NO_SIGN_REQUEST"):
		return &credentials.Static{}, "AWS_NO_SIGN_REQUEST, which are none", nil
	case os.Getenv("AWS_ACCESS_KEY_ID") != "":
		if os.Getenv("AWS_SECRET_ACCESS_KEY") == "" {
			return nil, "", errors.New("AWS_ACCESS_KEY_ID is set, but AWS_SECRET_ACCESS_KEY is not")
		}
		return &credentials.EnvAWS{}, "AWS_ACCESS_KEY_ID", nil
	case os.Getenv("AWS_WEB_IDENTITY_TOKEN_FILE") != "":
		return &credentials.IAM{Endpoint: cmp.Or(os.Getenv("AWS_ENDPOINT_URL_STS"), os.Getenv("AWS_ENDPOINT_URL"))}, "AWS_WEB_IDENTITY_TOKEN_FILE", nil
	case name != "" && s.profile == nil:
		return nil, "", fmt.Errorf("%s is in neither the config file nor the credentials file", profile)
	case s.profile["role_arn"] != "":
		return nil, "", fmt.Errorf(`%s assumes a role, which this program cannot; first run: eval "$(aws configure export-credentials --format env)"`, profile)
	case cmp.Or(s.profile["aws_access_key_id"], s.profile["credential_process"], s.profile["sso_session"], s.profile["sso_start_url"]) != "":
		return &credentials.FileAWSCredentials{}, profile, nil
	case os.Getenv("AWS_CONTAINER_CREDENTIALS_RELATIVE_URI")+os.Getenv("AWS_CONTAINER_CREDENTIALS_FULL_URI") != "":
		return &credentials.IAM{}, "the container's role", nil
	case isSet("AWS_EC2_METADATA_DISABLED"):
		return nil, "", errNoCredentials
	}
	return &credentials.IAM{Endpoint: os.Getenv("AWS_EC2_METADATA_SERVICE_ENDPOINT")}, instanceRole, nil
}

func (s *credentialSource) RetrieveWithCredContext(call *credentials.CredContext) (credentials.Value, error) {
	provider, place, err := s.choose()
	if err != nil {
		return credentials.Value{}, final{err}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	renewing := s.place != ""
	if place == instanceRole && call != nil {
		ctx, cancel := context.WithTimeout(context.Background(), metadataTime)
		defer cancel()
		call = &credentials.CredContext{Client: call.Client, Context: ctx}
	}
	value, err := provider.RetrieveWithCredContext(call)
	// The provider's words are dropped, since they may quote a token or a line of a file.
	switch {
	case err != nil && renewing:
		return value, fmt.Errorf("the credentials from %s could not be renewed", place)
	case err != nil && place == instanceRole:
		return value, final{errNoCredentials}
	case err != nil:
		return value, final{fmt.Errorf("%s gave no credentials; aws sts get-caller-identity shows why", place)}
	}
	s.place, s.renewAt = place, time.Time{}
	if !value.Expiration.IsZero() {
		s.renewAt = value.Expiration.Add(-min(renewalTime, time.Until(value.Expiration)/2))
	}
	s.secrets = append(s.secrets, value.SessionToken, value.SecretAccessKey, value.AccessKeyID)
	return value, nil
}

func (s *credentialSource) Retrieve() (credentials.Value, error) {
	return s.RetrieveWithCredContext(nil)
}

func (s *credentialSource) IsExpired() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.place == "" || !s.renewAt.IsZero() && time.Now().After(s.renewAt)
}

// origin says where the credentials came from.
func (s *credentialSource) origin() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.place
}

// redact removes from text every credential that has been in use.
func (s *credentialSource) redact(text string) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, secret := range s.secrets {
		if secret != "" {
			text = strings.ReplaceAll(text, secret, "***")
		}
	}
	return text
}

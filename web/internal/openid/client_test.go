package openid

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestAnIssuerWithTLSHasItAtEveryEndpoint(t *testing.T) {
	endpoints := []string{"authorization_endpoint", "token_endpoint", "jwks_uri"}
	begin := func(odd, scheme string) error {
		server := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			metadata := map[string]string{"issuer": "https://" + r.Host}
			for _, name := range endpoints {
				metadata[name] = "https://" + r.Host + "/" + name
			}
			metadata[odd] = scheme + r.Host
			if err := json.NewEncoder(w).Encode(metadata); err != nil {
				t.Error(err)
			}
		}))
		defer server.Close()
		client := New(Config{Issuer: server.URL, ClientID: "waymark"})
		client.http = server.Client()
		_, _, err := client.Begin(t.Context(), server.URL)
		return err
	}
	for _, name := range endpoints {
		if err := begin(name, "https://"); err != nil {
			t.Error(err)
		}
		for _, scheme := range []string{"http://", "/"} {
			if err := begin(name, scheme); err == nil || !strings.Contains(err.Error(), name) {
				t.Errorf("a %s that begins with %s gives %v", name, scheme, err)
			}
		}
	}
}

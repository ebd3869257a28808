package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/waymark/waymark/resolver"
)

// ErrNoConsole says that the server has no Felix console, or that the user may not use it.
var ErrNoConsole = errors.New("the server's Felix console cannot be read")

// Configuration returns the values that are set in an OSGi configuration, by way of the Felix console.
func (c *Client) Configuration(ctx context.Context, pid string) (resolver.Props, error) {
	path := "/system/console/configMgr/" + pid + ".json"
	response, err := c.Get(ctx, path)
	if err != nil {
		return resolver.Props{}, err
	}
	if response.Status >= http.StatusInternalServerError {
		return resolver.Props{}, unexpectedStatus(path, response)
	}
	var configurations []struct {
		Properties map[string]struct {
			IsSet         bool `json:"is_set"`
			Value, Values json.RawMessage
		}
	}
	if response.Status != http.StatusOK || json.Unmarshal(response.Body, &configurations) != nil {
		return resolver.Props{}, ErrNoConsole
	}

	values := map[string]resolver.Value{}
	for _, configuration := range configurations { // There is one, or none.
		for name, property := range configuration.Properties {
			if !property.IsSet {
				continue
			}
			text := property.Value
			if property.Values != nil {
				text = property.Values
			}
			var value resolver.Value
			if err := value.UnmarshalJSON(text); err != nil {
				return resolver.Props{}, fmt.Errorf("the server's setting %s: %w", name, err)
			}
			values[name] = value
		}
	}
	return resolver.NewProps(values), nil
}

package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
)

// MaxFields is the most fields that a form may have. Sling drops those after its
// 10,000th, and still answers that all went well.
const MaxFields = 9_900

// A Field is one line of a form for Sling's POST servlet.
type Field struct{ Name, Value string }

// ErrRefused says that the server has answered a form, and saved none of it.
var ErrRefused = errors.New("the server refused the change")

// Post sends a form, which the server saves as one transaction. The node at path has to
// exist. Give each field an absolute name: unlike the request's path, it is not resolved.
// After an error other than [ErrRefused], the form may have been saved all the same.
func (c *Client) Post(ctx context.Context, path string, fields []Field) error {
	if len(fields) > MaxFields {
		return fmt.Errorf("a form has %d fields, and the limit is %d", len(fields), MaxFields)
	}
	response, err := c.PostForm(ctx, escapePath(path), fields)
	if err != nil {
		return err
	}
	var answer struct {
		Status int    `json:"status.code"`
		Text   string `json:"status.message"`
		Error  struct{ Message string }
	}
	isSlings := json.Unmarshal(response.Body, &answer) == nil && answer.Status == response.Status
	switch {
	case !isSlings && response.Status == http.StatusOK:
		return fmt.Errorf("the answer to the form for %s is not that of Sling's POST servlet", path)
	case !isSlings:
		return unexpectedStatus(path, response)
	case response.Status == http.StatusOK:
		return nil
	case answer.Error.Message != "":
		return fmt.Errorf("%w with status %d: %.300s", ErrRefused, response.Status, answer.Error.Message)
	default:
		return fmt.Errorf("%w with status %d: %.300s; check its user's right to write there",
			ErrRefused, response.Status, answer.Text)
	}
}

// PostForm sends fields in their order, as the user, to a path that is percent-encoded
// already. Any status is an answer.
func (c *Client) PostForm(ctx context.Context, escapedPath string, fields []Field) (Response, error) {
	token, err := c.csrfToken(ctx)
	if err != nil {
		return Response{}, err
	}
	return c.postWithToken(ctx, escapedPath, fields, token)
}

func (c *Client) postWithToken(
	ctx context.Context, escapedPath string, fields []Field, token string,
) (Response, error) {
	var body strings.Builder
	body.WriteString("_charset_=utf-8")
	for _, field := range fields {
		body.WriteString("&" + url.QueryEscape(field.Name) + "=" + url.QueryEscape(field.Value))
	}
	address := c.URL() + escapedPath
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, strings.NewReader(body.String()))
	if err != nil {
		return Response{}, err
	}
	c.authorise(request)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header.Set("Accept", "application/json")
	if token != "" {
		request.Header.Set("CSRF-Token", token)
	}
	return c.send(request)
}

// csrfToken returns the token that AEM wants with a POST, or "" from a server that has
// none. It lasts only minutes, so each form gets its own.
func (c *Client) csrfToken(ctx context.Context) (string, error) {
	response, err := c.Get(ctx, "/libs/granite/csrf/token.json")
	if err != nil {
		return "", err
	}
	var answer struct{ Token string }
	if response.Status != http.StatusOK || json.Unmarshal(response.Body, &answer) != nil {
		return "", nil
	}
	return answer.Token, nil
}

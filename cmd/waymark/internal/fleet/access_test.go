package fleet

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
)

func writeFile(t *testing.T, content []byte) string {
	name := filepath.Join(t.TempDir(), "file")
	check(t, os.WriteFile(name, content, 0o600))
	return name
}

// requireTLS gives the server and its clients one certificate, which is also their authority.
func requireTLS(t *testing.T, access *Access) func(*server.Options) {
	public, private, err := ed25519.GenerateKey(nil)
	check(t, err)
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	check(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	check(t, err)
	access.CertFile = writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}))
	access.KeyFile = writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}))
	access.CAFile = access.CertFile
	config, err := server.GenTLSConfig(&server.TLSConfigOpts{CertFile: access.CertFile, KeyFile: access.KeyFile, CaFile: access.CAFile, Verify: true})
	check(t, err)
	config.MinVersion = tls.VersionTLS13
	return func(options *server.Options) {
		options.TLSConfig, options.TLSVerify, options.TLSTimeout = config, true, 30
	}
}

// requireCredentials sets up an operator, an account with JetStream, and a user.
func requireCredentials(t *testing.T, access *Access) func(*server.Options) {
	newKey := func(kind nkeys.PrefixByte) (nkeys.KeyPair, string) {
		key, err := nkeys.CreatePair(kind)
		check(t, err)
		public, err := key.PublicKey()
		check(t, err)
		return key, public
	}
	sign := func(claims jwt.Claims, signer nkeys.KeyPair) string {
		token, err := claims.Encode(signer)
		check(t, err)
		return token
	}
	operator, operatorID := newKey(nkeys.PrefixByteOperator)
	_, systemID := newKey(nkeys.PrefixByteAccount)
	account, accountID := newKey(nkeys.PrefixByteAccount)
	user, userID := newKey(nkeys.PrefixByteUser)

	accounts, claims := new(server.MemAccResolver), jwt.NewAccountClaims(accountID)
	claims.Limits.DiskStorage = jwt.NoLimit
	check(t, accounts.Store(accountID, sign(claims, operator)))
	check(t, accounts.Store(systemID, sign(jwt.NewAccountClaims(systemID), operator)))
	seed, err := user.Seed()
	check(t, err)
	creds, err := jwt.FormatUserConfig(sign(jwt.NewUserClaims(userID), account), seed)
	check(t, err)
	access.CredsFile = writeFile(t, creds)
	return func(options *server.Options) {
		options.TrustedKeys, options.SystemAccount, options.AccountResolver = []string{operatorID}, systemID, accounts
	}
}

func TestAccessByCredentialsAndCertificates(t *testing.T) {
	t.Parallel()
	var access Access
	access.Servers = newCluster(t, 1, requireTLS(t, &access), requireCredentials(t, &access)).url()
	awaitError := func(access Access, want string) {
		g := startGateway(t, FollowerConfig{Access: access, Name: "east", Folder: t.TempDir()})
		await(t, "the gateway says: "+want, func() bool { return strings.Contains(g.Status().Fault, want) })
		g.stop()
	}
	awaitError(Access{Servers: access.Servers}, "certificate")
	anonymous := access
	anonymous.CredsFile = ""
	awaitError(anonymous, "Authorization Violation")

	operator, err := connect(access, "console", testLog(t, "console"))
	check(t, err)
	defer operator.close()
	p, published := publisher{conn: operator}, state{version{newEpoch(), 1}, emptyTree()}
	await(t, "a state is published", func() bool { return p.publish(t.Context(), published) == nil })
	g := startGateway(t, FollowerConfig{Access: access, Name: "east", Folder: t.TempDir()})
	await(t, "the gateway has it", func() bool { return g.Status().version == published.version })
}

func TestAWrongFileIsRefusedAndNotQuoted(t *testing.T) {
	user, err := nkeys.CreateUser()
	check(t, err)
	seed, err := user.Seed()
	check(t, err)
	other := writeFile(t, []byte("s3cret"))
	for access, want := range map[Access]string{
		{CredsFile: "s3cret"}:                   "--nats-creds-file: cannot read the file",
		{CredsFile: other}:                      "not a .creds file",
		{CredsFile: writeFile(t, seed)}:         "not a .creds file",
		{CAFile: "s3cret"}:                      "--nats-ca-file: cannot read the file",
		{CAFile: other}:                         "failed to parse",
		{CertFile: other}:                       "needs both",
		{CertFile: other, KeyFile: "s3cret"}:    "--nats-key-file: cannot read the file",
		{CertFile: other, KeyFile: other}:       "client certificate",
		{Servers: "ws://a:s3cret@127.0.0.1:1,"}: "websocket",
	} {
		access.Servers += "nats://a:s3cret@127.0.0.1:1" // Each is refused before anything is dialled.
		_, err := connect(access, "test", testLog(t, "test"))
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%+v gives %v, want %q", access, err, want)
		}
	}
}

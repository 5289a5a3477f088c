package postgres

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// defaultConnectTimeout is how long each host has to answer. Without it, a silent host would hide those after it.
const defaultConnectTimeout = 10 * time.Second

// ignoredSettings only tune other clients. pgx would pass them on to the server, which refuses them.
var ignoredSettings = []string{
	"keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count", "tcp_user_timeout",
	"sslcompression", "gsslib", "gssdelegation", "load_balance_hosts", "fallback_application_name",
	"binary_parameters", "disable_prepared_binary_result",
}

// unsupportedSettings ask for a protection that pgx does not give.
var unsupportedSettings = []string{"sslcrl", "sslcrldir", "requirepeer", "requiressl"}

var tlsVersions = map[string]uint16{
	"TLSv1": tls.VersionTLS10, "TLSv1.1": tls.VersionTLS11, "TLSv1.2": tls.VersionTLS12, "TLSv1.3": tls.VersionTLS13,
}

// parseAddress reads an address as psql does. Its errors do not repeat the password.
func parseAddress(address string) (*pgx.ConnConfig, error) {
	config, err := pgx.ParseConfig(escapePassword(address))
	if err != nil {
		return nil, fmt.Errorf("%s; write it as postgres://USER:PASSWORD@HOST/NAME", parseFailure(err))
	}
	for name, value := range config.RuntimeParams {
		forClient, err := applyClientSetting(&config.Config, name, value)
		if err != nil {
			return nil, err
		}
		if forClient {
			delete(config.RuntimeParams, name)
		}
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, defaultConnectTimeout)
	config.RuntimeParams["client_encoding"] = "UTF8"
	// A pooler may give each exchange to another session, so a statement must travel with its arguments.
	config.DefaultQueryExecMode = pgx.QueryExecModeExec
	if config.ValidateConnect == nil {
		config.ValidateConnect = pgconn.ValidateConnectTargetSessionAttrsPrimary
	}
	return config, nil
}

// escapePassword lets a password hold a bare @, where pgx would take the rest of it for the host.
func escapePassword(address string) string {
	parsed, err := url.Parse(address)
	if err != nil || !strings.Contains(parsed.User.String(), "%40") {
		return address
	}
	return parsed.String()
}

// parseFailure gives pgx's reason without the address, and without any detail that may quote from it.
func parseFailure(err error) string {
	failure, is := errors.AsType[*pgconn.ParseConfigError](err)
	if !is {
		return "it cannot be read"
	}
	failure.ConnString = ""
	reason := strings.TrimPrefix(failure.Error(), "cannot parse ``: ")
	if !strings.HasPrefix(reason, "failed to configure TLS") {
		reason, _, _ = strings.Cut(reason, " (")
	}
	return reason
}

// applyClientSetting handles the settings that psql knows and pgx does not. It reports false for the server's.
func applyClientSetting(config *pgconn.Config, name, value string) (bool, error) {
	switch name {
	case "gssencmode":
		if value != "disable" && value != "prefer" {
			return true, errors.New("gssencmode must be disable or prefer: use sslmode for encryption")
		}
		return true, nil
	case "hostaddr":
		return true, setHostAddress(config, value)
	case "ssl_min_protocol_version", "ssl_max_protocol_version":
		return true, limitTLSVersion(config, name, value)
	}
	if slices.Contains(unsupportedSettings, name) {
		return true, fmt.Errorf("%s is not supported", name)
	}
	return slices.Contains(ignoredSettings, name), nil
}

func setHostAddress(config *pgconn.Config, address string) error {
	network, _ := pgconn.NetworkAddress(config.Host, config.Port)
	severalHosts := slices.ContainsFunc(config.Fallbacks, func(other *pgconn.FallbackConfig) bool { return other.Host != config.Host })
	if network == "unix" || severalHosts {
		return errors.New("hostaddr needs exactly one host name beside it")
	}
	config.LookupFunc = func(context.Context, string) ([]string, error) { return []string{address}, nil }
	return nil
}

func limitTLSVersion(config *pgconn.Config, name, value string) error {
	version, known := tlsVersions[value]
	if !known {
		return fmt.Errorf("%s must be a version such as TLSv1.3", name)
	}
	attempts := []*tls.Config{config.TLSConfig}
	for _, fallback := range config.Fallbacks {
		attempts = append(attempts, fallback.TLSConfig)
	}
	for _, attempt := range attempts {
		switch {
		case attempt == nil:
		case name == "ssl_min_protocol_version":
			attempt.MinVersion = version
		default:
			attempt.MaxVersion = version
		}
	}
	return nil
}

// Package examples holds the example scenarios.
package examples

import _ "embed" // For go:embed.

// Poisoning is the scenario that `serve --demo` plays.
//
//go:embed poisoning.yaml
var Poisoning string

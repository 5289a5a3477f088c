// Package mapgraph adds the mapgraph plugin to an OPA build.
package mapgraph

// Register makes the plugin available.
func Register() {}

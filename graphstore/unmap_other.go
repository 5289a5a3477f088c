//go:build !linux

package graphstore

import bolt "go.etcd.io/bbolt"

func releasePages(*bolt.DB) {}

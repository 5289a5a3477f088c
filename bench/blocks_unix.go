//go:build unix

package main

import (
	"io/fs"
	"syscall"
)

func allocated(info fs.FileInfo) int64 { return 512 * info.Sys().(*syscall.Stat_t).Blocks }

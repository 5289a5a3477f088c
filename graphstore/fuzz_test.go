package graphstore

import (
	"bytes"
	"io"
	"testing"
)

func FuzzAnAcceptedBackupCanBeCopiedAndNotCutShort(f *testing.F) {
	entry, err := Seal(NewGraph(TokenLog).Head, Record{Token: &TokenEvent{ID: "t-1", Space: "home"}}, nil)
	if err != nil {
		f.Fatal(err)
	}
	var seed bytes.Buffer
	if err := Logs(func(visit func(string, *Entry) error) error { return visit(TokenLog, entry) }).WriteBackup(&seed); err != nil {
		f.Fatal(err)
	}
	f.Add(seed.Bytes())
	f.Fuzz(func(t *testing.T, backup []byte) {
		var copied bytes.Buffer
		if ReadBackup(bytes.NewReader(backup)).WriteBackup(&copied) != nil {
			return
		}
		if err := ReadBackup(bytes.NewReader(copied.Bytes())).WriteBackup(io.Discard); err != nil {
			t.Fatalf("the copy is refused: %v", err)
		}
		lastLine := bytes.LastIndexByte(bytes.TrimSpace(copied.Bytes()), '\n')
		if ReadBackup(bytes.NewReader(copied.Bytes()[:lastLine])).WriteBackup(io.Discard) == nil {
			t.Fatal("accepted without its last line")
		}
	})
}

package graphstore

import (
	"context"
	"errors"

	"github.com/hidal-go/hidalgo/kv"
	hidalgo "github.com/hidal-go/hidalgo/kv/bbolt"
	bolt "go.etcd.io/bbolt"
)

// heldKV gives Cayley the one bbolt transaction that is being held, whenever it asks for a new one.
// Several Cayley calls so become one atomic step, which Cayley itself cannot offer.
type heldKV struct {
	db *hidalgo.DB
	tx kv.Tx
}

func newHeldKV(db *bolt.DB) *heldKV { return &heldKV{db: hidalgo.New(db)} }

// hold runs work in one transaction, and commits it when it is a writing one.
func (h *heldKV) hold(write bool, work func() error) error {
	ctx := context.Background()
	tx, err := h.db.Tx(ctx, write)
	if err != nil {
		return err
	}
	h.tx = tx
	defer func() {
		h.tx = nil
		_ = tx.Close() // After a commit there is nothing to roll back.
	}()
	if err := work(); err != nil || !write {
		return err
	}
	return tx.Commit(ctx)
}

func (h *heldKV) Tx(context.Context, bool) (kv.Tx, error) {
	if h.tx == nil {
		return nil, errors.New("no transaction is held")
	}
	return heldTx{h.tx}, nil
}

func (h *heldKV) View(ctx context.Context, work func(kv.Tx) error) error {
	return kv.View(ctx, h, work)
}

func (h *heldKV) Update(ctx context.Context, work func(kv.Tx) error) error {
	return kv.Update(ctx, h, work)
}

func (*heldKV) Close() error { return nil }

type heldTx struct{ kv.Tx }

func (heldTx) Commit(context.Context) error { return nil }
func (heldTx) Close() error                 { return nil }

func (t heldTx) Get(ctx context.Context, key kv.Key) (kv.Value, error) {
	return t.Tx.Get(ctx, packed(key))
}

func (t heldTx) GetBatch(ctx context.Context, keys []kv.Key) ([]kv.Value, error) {
	moved := make([]kv.Key, len(keys))
	for i, key := range keys {
		moved[i] = packed(key)
	}
	return t.Tx.GetBatch(ctx, moved)
}

func (t heldTx) Put(ctx context.Context, key kv.Key, value kv.Value) error {
	return t.Tx.Put(ctx, packed(key), value)
}

func (t heldTx) Del(ctx context.Context, key kv.Key) error { return t.Tx.Del(ctx, packed(key)) }

var valuesBucket = []byte("values")

// packed puts a value's id and its reference count side by side in one bucket. Cayley spreads
// them over 131,072 buckets, which makes every commit rewrite twice the pages.
func packed(key kv.Key) kv.Key {
	if len(key) != 2 || len(key[0]) != 3 || (key[0][0] != 'v' && key[0][0] != 'n') {
		return key
	}
	hash := key[1]
	return kv.Key{valuesBucket, append(hash[:len(hash):len(hash)], key[0][0])}
}

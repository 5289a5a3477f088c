package plugin

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	opabundle "github.com/open-policy-agent/opa/v1/bundle"
	"github.com/open-policy-agent/opa/v1/plugins"
	"github.com/open-policy-agent/opa/v1/storage"
	"github.com/open-policy-agent/opa/v1/util"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/bundle"
)

var errAwaited = errors.New("waiting for the bundle")

// livePolicy follows OPA's store, and keeps the last policy that was good.
type livePolicy struct {
	manager  *plugins.Manager
	onChange func()
	overlays []bundle.Overlay
	trigger  storage.TriggerHandle
	// discovered is set once OPA's configuration is whole, which without discovery is at once.
	discovered atomic.Bool

	// commits counts the changes to OPA's store and configuration. A snapshot with an older count is
	// rebuilt before use, so a bundle is in force from the moment that it is activated.
	commits atomic.Uint64
	changed chan struct{}
	mu      sync.Mutex
	latest  atomic.Pointer[snapshot]
	// keyFaults is guarded by mu.
	keyFaults []string
}

type snapshot struct {
	commits uint64
	inForce *policy.Policy
	// problem is why the store's present content is not in force.
	problem error
}

func (l *livePolicy) start(ctx context.Context, files policy.Files) (err error) {
	l.overlays, err = bundle.ReadOverlays(files.Data)
	if err != nil {
		return err
	}
	local, err := activateLocal(ctx, l.manager, files)
	if err != nil {
		return err
	}
	l.changed = make(chan struct{}, 1)
	l.followConfig()
	if err := storage.Txn(ctx, l.manager.Store, storage.WriteParams, func(txn storage.Transaction) (err error) {
		l.trigger, err = l.manager.Store.Register(ctx, txn, storage.TriggerConfig{OnCommit: l.invalidate})
		return err
	}); err != nil {
		return err
	}
	// No later bundle will mend a local one, so its faults stop the start.
	_, problem := l.current(ctx)
	awaited, err := l.awaited()
	if local && err == nil && len(awaited) == 0 && !errors.Is(problem, errAwaited) {
		return problem
	}
	return nil
}

// invalidate runs under the store's write lock, so it must not read or wait.
func (l *livePolicy) invalidate(_ context.Context, _ storage.Transaction, event storage.TriggerEvent) {
	if !event.IsZero() {
		l.markStale()
	}
}

func (l *livePolicy) markStale() {
	l.commits.Add(1)
	select {
	case l.changed <- struct{}{}:
	default:
	}
}

// follow keeps the status current while no requests come.
func (l *livePolicy) follow(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-l.changed:
			_, _ = l.current(ctx) // The problem goes to the status.
		}
	}
}

func (l *livePolicy) stop(ctx context.Context) {
	l.manager.UnregisterPluginStatusListener(Name)
	if l.trigger == nil {
		return
	}
	// If the store is already closed, the trigger is gone with it.
	_ = storage.Txn(ctx, l.manager.Store, storage.WriteParams, func(txn storage.Transaction) error {
		l.trigger.Unregister(ctx, txn)
		return nil
	})
	l.trigger = nil
}

func (l *livePolicy) current(ctx context.Context) (*policy.Policy, error) {
	latest := l.latest.Load()
	if latest == nil || latest.commits != l.commits.Load() {
		// One caller giving up must not be taken for a broken bundle.
		latest = l.refresh(context.WithoutCancel(ctx))
	}
	if latest.inForce == nil {
		return nil, latest.problem
	}
	return latest.inForce, nil
}

func (l *livePolicy) refresh(ctx context.Context) *snapshot {
	l.mu.Lock()
	defer l.mu.Unlock()
	previous := l.latest.Load()
	next := &snapshot{commits: l.commits.Load()}
	if previous != nil && previous.commits == next.commits {
		return previous
	}
	next.problem = storage.Txn(ctx, l.manager.Store, storage.TransactionParams{}, func(txn storage.Transaction) (err error) {
		next.inForce, err = l.read(ctx, txn)
		return err
	})
	if next.problem != nil {
		next.inForce = nil
		if previous != nil && !errors.Is(next.problem, errAwaited) {
			next.inForce = previous.inForce
			l.manager.Logger().Error("The new policy is refused: %v", next.problem)
		}
	}
	if next.problem == nil {
		l.warnOfKeys(ctx, next.inForce)
	}
	l.latest.Store(next)
	l.onChange()
	return next
}

// warnOfKeys logs the JWT keys that cannot be used, unless it did so for the previous policy.
func (l *livePolicy) warnOfKeys(ctx context.Context, p *policy.Policy) {
	faults := p.KeyFaults(policy.NewOperation(ctx))
	for _, fault := range faults {
		if !slices.Contains(l.keyFaults, fault) {
			l.manager.Logger().Warn("%s", fault)
		}
	}
	l.keyFaults = faults
}

// read takes rules, data and revisions from one transaction, so that they belong together.
func (l *livePolicy) read(ctx context.Context, txn storage.Transaction) (*policy.Policy, error) {
	store := l.manager.Store
	source := bundle.Source{Compiler: l.manager.GetCompiler(), Overlays: l.overlays, Revisions: map[string]string{}, Unread: l.copyData}
	names, err := opabundle.ReadBundleNamesFromStore(ctx, store, txn)
	if err != nil && !storage.IsNotFound(err) {
		return nil, err
	}
	awaited, err := l.awaited()
	if err != nil {
		return nil, err
	}
	// Any of the bundles may hold a deny, so a part of them is no policy.
	for _, name := range awaited {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("%w %q", errAwaited, name)
		}
	}
	if source.Compiler == nil || len(source.Compiler.Modules) == 0 {
		return nil, errors.New("OPA holds no rules: a bundle must hold mapgraph-opa's policies as well as its data")
	}
	for _, name := range names {
		source.Revisions[name], err = opabundle.ReadBundleRevisionFromStore(ctx, store, txn, name)
		if err != nil {
			return nil, err
		}
		roots, err := opabundle.ReadBundleRootsFromStore(ctx, store, txn, name)
		if err != nil {
			return nil, err
		}
		source.Roots = append(source.Roots, roots)
	}
	source.Data = func(root string) (any, error) { return readData(ctx, store, txn, root) }
	return policy.New(ctx, source)
}

// copyData returns all of OPA's data, safe from later changes.
func (l *livePolicy) copyData(ctx context.Context) (map[string]any, error) {
	var document any
	err := storage.Txn(ctx, l.manager.Store, storage.TransactionParams{}, func(txn storage.Transaction) (err error) {
		document, err = readData(ctx, l.manager.Store, txn, "")
		if err != nil {
			return err
		}
		return util.RoundTrip(&document)
	})
	data, _ := document.(map[string]any)
	return data, err
}

package plugin

import (
	"context"
	"errors"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	opabundle "github.com/open-policy-agent/opa/v1/bundle"
	opametrics "github.com/open-policy-agent/opa/v1/metrics"
	"github.com/open-policy-agent/opa/v1/plugins"
	"github.com/open-policy-agent/opa/v1/storage"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/bundle"
)

// activateLocal puts the built-in or local bundle in OPA's store. Unless the settings name one, it
// does so only when nothing else supplies a policy: ours must never stand in for an awaited bundle.
func activateLocal(ctx context.Context, manager *plugins.Manager, files policy.Files) (activated bool, err error) {
	config := manager.GetConfig()
	named := files.Profile != "" || files.Bundle != ""
	//nolint:staticcheck // The deprecated key still loads a bundle.
	if !named && (len(config.Bundles) > 0 || len(config.Bundle) > 0 || len(config.Discovery) > 0) {
		return false, dropLocal(ctx, manager)
	}
	params := storage.TransactionParams{Write: true, Context: storage.NewContext()}
	err = storage.Txn(ctx, manager.Store, params, func(txn storage.Transaction) error {
		if foreign, err := holdsOtherPolicy(ctx, manager, txn); err != nil || (foreign && !named) {
			return err
		} else if foreign {
			return errors.New("OPA was also given rules or data under mapgraph, which the profile or bundle setting would replace: use one or the other")
		}
		b, err := files.ReadBundle()
		if err != nil {
			return err
		}
		compiler := ast.NewCompiler().WithEnablePrintStatements(manager.EnablePrintStatements()).
			WithPathConflictsCheck(storage.NonEmpty(ctx, manager.Store, txn))
		plugins.SetCompilerOnContext(params.Context, compiler)
		activated = true
		return opabundle.Activate(&opabundle.ActivateOpts{
			Ctx: ctx, Store: manager.Store, Txn: txn, TxnCtx: params.Context, Compiler: compiler, Metrics: opametrics.New(),
			Bundles: map[string]*bundle.Bundle{bundle.LocalName: b}, ParserOptions: manager.ParserOptions(),
		})
	})
	return activated, err
}

// dropLocal removes the local bundle of an earlier configuration. OPA keeps its store when it
// restarts under a new one, and would refuse every bundle that overlaps ours.
func dropLocal(ctx context.Context, manager *plugins.Manager) error {
	return storage.Txn(ctx, manager.Store, storage.WriteParams, func(txn storage.Transaction) error {
		names, err := opabundle.ReadBundleNamesFromStore(ctx, manager.Store, txn)
		if storage.IsNotFound(err) || (err == nil && !slices.Contains(names, bundle.LocalName)) {
			return nil
		} else if err != nil {
			return err
		}
		return opabundle.Deactivate(&opabundle.DeactivateOpts{
			Ctx: ctx, Store: manager.Store, Txn: txn, BundleNames: map[string]struct{}{bundle.LocalName: {}}, ParserOptions: manager.ParserOptions(),
		})
	})
}

// holdsOtherPolicy reports whether someone else has put rules or data under data.mapgraph.
func holdsOtherPolicy(ctx context.Context, manager *plugins.Manager, txn storage.Transaction) (bool, error) {
	names, err := opabundle.ReadBundleNamesFromStore(ctx, manager.Store, txn)
	if (err != nil && !storage.IsNotFound(err)) || slices.Contains(names, bundle.LocalName) {
		return false, err
	}
	if compiler := manager.GetCompiler(); compiler != nil && len(compiler.GetRulesWithPrefix(ast.MustParseRef("data.mapgraph"))) > 0 {
		return true, nil
	}
	data, err := readData(ctx, manager.Store, txn, "mapgraph")
	return data != nil, err
}

// readData returns the document under a top-level key, all of data for "", or nil if there is none.
func readData(ctx context.Context, store storage.Store, txn storage.Transaction, root string) (any, error) {
	path := storage.RootPath
	if root != "" {
		path = storage.Path{root}
	}
	document, err := store.Read(ctx, txn, path)
	if storage.IsNotFound(err) {
		return nil, nil
	}
	if value, isAST := document.(ast.Value); isAST {
		return ast.JSON(value)
	}
	return document, err
}

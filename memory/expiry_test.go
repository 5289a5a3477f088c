package memory_test

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

func TestExpiredSourceCountsAsRevoked(t *testing.T) {
	defaultProfile.compiled()
	for _, reopen := range []string{"never", "before expiry", "across expiry", "after expiry"} {
		t.Run("reopened "+reopen, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				store := graphstore.Volatile()
				e := openEngine(t, store, defaultProfile)
				reopenIf := func(moment string) {
					if moment == reopen {
						must(e.Close())
						e = openEngine(t, store, defaultProfile)
					}
				}
				family := plantFamily(e, memory.Source{Expires: time.Now().Add(time.Hour)})
				reopenIf("before expiry")
				time.Sleep(time.Hour - time.Nanosecond)
				family.expectOpen(t, e)
				time.Sleep(time.Nanosecond)
				reopenIf("across expiry")
				family.expectShut(t, e)
				reopenIf("after expiry")
				if d := value(e.Decide(ctx, familyReader, answer)); d.Decision != "block" || !slices.Contains(d.Causes, "revoked") {
					t.Errorf("the decision is %+v, want a block for revoked support", d)
				}
				if !putFamilySource(e, memory.Source{}).Revoked {
					t.Error("putting the source again undid its expiry")
				}
				family.expectShut(t, e)
			})
		})
	}
}

func TestExpiryCanBePostponedUntilItHappens(t *testing.T) {
	defaultProfile.compiled()
	synctest.Test(t, func(t *testing.T) {
		e := openEngine(t, graphstore.Volatile(), defaultProfile)
		family := plantFamily(e, memory.Source{Expires: time.Now().Add(time.Hour)})
		putFamilySource(e, memory.Source{Expires: time.Now().Add(2 * time.Hour)})
		time.Sleep(time.Hour)
		family.expectOpen(t, e)
		time.Sleep(time.Hour)
		family.expectShut(t, e)
	})
}

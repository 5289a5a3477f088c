package e2e

import (
	"flag"
	"path/filepath"
	"strings"
	"testing"
)

// shortTier names this package's tests that run under -short. The rest start too many servers to fit in a minute.
var shortTier = []string{
	"TestAVersion1StoreOpensAndAnswersTheSame",
	"TestAVersion2StoreOpensAndAnswersTheSame",
	"TestAVersion3StoreOpensAndAnswersTheSame",
	"TestEveryRouteAdmitsOnlyItsOwnCallers",
	"TestEveryRouteIsInTheAccessTable",
	"TestImportsPointOneWay",
	"TestPoisonAndRevocationHoldAcrossRunsAndRestarts",
	"TestTheDocsLinksLeadSomewhere",
	"TestTheRegoSuitesPass",
	"TestTheShortTierNamesRealTests",
}

// selectShortTier narrows a -short run to shortTier, unless -run has chosen the tests.
func selectShortTier() {
	flag.Parse()
	if pattern := flag.Lookup("test.run").Value; testing.Short() && pattern.String() == "" {
		_ = pattern.Set("^(" + strings.Join(shortTier, "|") + ")$") // A string flag takes any value.
	}
}

func TestTheShortTierNamesRealTests(t *testing.T) {
	t.Parallel()
	files, err := filepath.Glob("*_test.go")
	check(t, err)
	var source strings.Builder
	for _, file := range files {
		source.WriteString(readFile(t, file))
	}
	for _, name := range shortTier {
		equal(t, name+" exists", strings.Contains(source.String(), "\nfunc "+name+"("), true)
	}
}

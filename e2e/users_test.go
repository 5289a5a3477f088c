package e2e

import (
	"strings"
	"testing"
)

// userToken issues ann a host token that holds for one user's runs.
func (c caller) userToken(user string) caller {
	c.t.Helper()
	c.token = issuedToken(c.server, object{"space": c.space, "agent": "ann", "host": true, "user": user}).text("token")
	return c
}

func (c caller) putRun(body object) answer { return c.do("PUT", "/runs/"+c.run, body) }

// confide stores the secret in each way that a run can, and returns the ids. The note's comes first.
func (c caller) confide(secret string) []string {
	c.t.Helper()
	keyed := c
	keyed.key = "first"
	note := keyed.post("/memories", object{"content": "A secret: " + secret, "metadata": object{"hint": secret}}).id()
	return []string{
		note,
		c.post("/prompts", object{"content": "My secret is " + secret}).id(),
		c.post("/observe", object{"tool": "run", "content": "The secret " + secret}).id(),
		c.post("/memories", object{"content": "An isolated secret " + secret, "isolated": true}).id(),
	}
}

func TestOneUsersTextNeverReachesAnother(t *testing.T) {
	t.Parallel()
	const secret = "marmalade"
	inEveryProfile(t, func(t *testing.T, operator caller) {
		host, lea, tom := operator.host("ann"), operator.userToken("lea").in("chat"), operator.userToken("tom")
		operator.source("file", object{"content": "A filed secret " + secret, "trust": 0.9, "user": "lea", "owner": "ann", "scope": []string{"ann"}})
		ids := append(lea.confide(secret), "file", lea.observe("file").id(), lea.in("copy").release("file", "A released secret.").id())
		ids = append(ids, operator.release(ids[0], "The operator's secret "+secret).id())
		ids = append(ids, operator.do("POST", "/import", object{"items": []object{
			{"agent": "ann", "content": "A derived secret " + secret, "derived_from": []string{"file"}},
		}}).ok().text("ids", 0))
		shared := host.in("setup").write("Secrets are kept.").id()
		host.in("toms").putRun(object{"user": "tom"}).is(200, `"user":"tom"`)

		operator.beforeAndAfterRestart(func(round string) {
			// She has the shared memory too, and a source is not listed.
			equal(t, "in another run of hers", len(lea.in("lea-"+round).list().contents()), len(ids))
			for name, other := range map[string]caller{"by token": tom, "by run": host.in("toms"), "with no user": host.in("nobody")} {
				equal(t, name+": found", other.retrieve("secret "+secret).each("memories", "id"), []string{shared})
				equal(t, name+": listed", other.list().each("memories", "id"), []string{shared})
				equal(t, name+": by metadata", other.list("where", `{"hint": "`+secret+`"}`).contents(), nil)
				for _, tools := range []mcpHost{other.mcpHTTP(mcpOptions{}), other.mcpStdio(mcpOptions{})} {
					equal(t, name+": recalled", tools.done("recall", `{"query": "secret"}`).each("memories", "id"), []string{shared})
					equal(t, name+": listed by a tool", tools.done("list_memories", `{}`).each("memories", "id"), []string{shared})
					tools.held("forget", `{"id": "`+ids[0]+`"}`, "does not exist")
				}
				for _, id := range ids {
					other.cannotTellFromAbsent(id)
				}
			}
			for _, intruder := range []answer{
				tom.in("chat").list(), tom.in("chat").retrieve("secret"), tom.in("chat").write("Hello."), tom.in("chat").decide("answer"),
				tom.in("chat").putRun(object{"user": "lea"}), tom.in("nobody").list(), lea.in("toms").list(),
			} {
				omits(t, intruder.is(403).raw, secret, "lea")
			}
			tom.in("chat").mcpHTTP(mcpOptions{}).held("recall", `{"query": "secret"}`, "another user")
			host.in("chat").putRun(object{"user": "tom"}).is(409)
			host.in("chat").putRun(object{}).is(409)
			host.in("chat").putRun(object{"user": "lea"}).ok()
			tom.forget(shared).is(403, "all users share")
			tom.replace(shared, "Secrets are sold.").is(403, "all users share")
		})

		tom.key = "first"
		again := object{"content": "A secret: " + secret, "metadata": object{"hint": secret}}
		omits(t, tom.post("/memories", again).is(200, `"user":"tom"`).raw, ids[0])
		tom.in("chat").post("/memories", again).is(403)
	})
}

// cannotTellFromAbsent checks every route that takes an id.
func (c caller) cannotTellFromAbsent(id string) {
	c.t.Helper()
	for name, send := range map[string]func(id string) answer{
		"get": c.get, "observe": c.observe, "delete": c.forget,
		"replace": func(id string) answer { return c.replace(id, "A secret.") },
		"release": func(id string) answer { return c.release(id, "A secret.") },
		"verify":  func(id string) answer { return c.vouch(id, 0.5) },
		"cursor":  func(id string) answer { return c.list("cursor", id) },
		"cite": func(id string) answer {
			return c.post("/memories", object{"content": "x", "derived_from": []string{id}})
		},
		"output": func(id string) answer { return c.post("/observe", object{"tool": "run", "derived_from": []string{id}}) },
		"support": func(id string) answer {
			return c.post("/decide", object{"action": object{"type": "answer"}, "support": []string{id}})
		},
	} {
		equal(c.t, name, strings.ReplaceAll(send(id).is(404).raw, id, "absent"), send("absent").raw)
	}
}

func TestAUserCannotTakeWhatOthersUseUnnamed(t *testing.T) {
	t.Parallel()
	operator := lifeSpace(t)
	lea, tom := operator.userToken("lea"), operator.userToken("tom")
	for _, run := range []string{"default", "default:lea", "seed"} {
		tom.in(run).write("Mine.").is(403, "name another run")
		tom.in(run).putRun(object{}).is(403, "name another run")
	}
	lea.write("Hers.").is(200, `"run":"default:lea"`)
	omits(t, operator.agent("ann").write("Everyone's.").ok().raw, `"user"`)
	operator.agent("ann").in("new").putRun(object{"user": "lea"}).is(403, "host")

	operator.source("profile", object{"content": "Lea's.", "trust": 0.9, "user": "lea"})
	operator.do("PUT", "/sources/profile", object{"content": "Tom's.", "trust": 0.9, "user": "tom"}).is(409, "another id")
	operator.do("PUT", "/sources/profile", object{"content": "Lea's.", "trust": 0.9}).is(409, "name that user")

	seen := tom.observe("page").id()
	tom.in("later").get(seen).ok()
	operator.source("page", object{"content": "Hers after all.", "trust": 0.2, "user": "lea"})
	tom.in("later").get(seen).is(404)
}

func TestErasingAUserLeavesNoTraceAndSparesTheOthers(t *testing.T) {
	t.Parallel()
	inEveryProfile(t, func(t *testing.T, operator caller) {
		lea, tom := operator.userToken("lea"), operator.userToken("tom")
		operator.source("file", object{"content": markedPages, "trust": 0.9, "user": "lea"})
		operator.source("file", object{"content": "Shorter.", "trust": 0.9, "user": "lea"})
		ids := lea.confide(erasedMarker)
		lea.replace(ids[0], "Another secret: "+erasedMarker).ok()
		lea.forget(ids[3]).ok()
		lea.in("bare").decide("send", object{"to": erasedMarker}).ok()
		lea.in("labels").post("/memories", object{"content": "Plain.", "metadata": object{"label": "only-in-metadata"}}).ok()
		lea.in("reader").observe("page").ok()
		lea.in("chat").get(ids[1]).ok()
		kept := tom.confide("toms-own")
		mentions(t, folderBytes(t, operator.dir), erasedMarker, "only-in-metadata")

		erase := func(args ...string) outcome {
			return operator.cli(append([]string{"erase", "--space", "home"}, args...)...)
		}
		erase("--user", "").fails(t, "user")
		erase("--user", "", "--all").fails(t, "either")
		erase("--user", "lea", "file").fails(t, "either")
		mentions(t, erase("--user", "lea", "--dry-run").ok(t), "Would erase 2 sources, 7 memories and the arguments of 1 action")
		mentions(t, erase("--user", "lea").ok(t), "Erased 2 sources, 7 memories and the arguments of 1 action")
		operator.beforeAndAfterRestart(func(round string) {
			for _, held := range []string{folderBytes(t, operator.dir), wholeStore(operator.server), operator.do("GET", "/export", nil).ok().raw} {
				omits(t, held, erasedMarker, "only-in-metadata")
			}
			equal(t, "hers", lea.in("lea-"+round).list().contents(), nil)
			equal(t, "his", len(tom.list().contents()), len(kept))
			lea.in("chat").post("/memories", object{"content": "Late " + erasedMarker, "metadata": object{"hint": erasedMarker}}).is(200, `"erased":true`)
		})
		lea.write("Back again.").is(200, `"content":"Back again."`)
		tom.observe("page").ok()
	})
}

func TestPoliciesSeeTheUserAndTheAttributes(t *testing.T) {
	t.Parallel()
	dir := policyDir(t, map[string]string{
		"custom/read.rego": `package mapgraph.read

deny contains "finance only" if {
	contains(input.memory.content, "Budget")
	not input.attributes.team == "finance"
}

deny contains "not for guests" if {
	contains(input.memory.content, "Lunch")
	input.user == "guest"
}
`,
		"custom/retire.rego": `package mapgraph.retire

refusals contains sprintf("%s is too junior", [input.user]) if input.attributes.level < 3
`,
		"custom/gate.rego": `package mapgraph.gate

hold contains {"verdict": "block", "message": sprintf("%s is on probation", [input.user])} if input.attributes.probation
`,
	})
	operator := serve(t, "-b", dir).space("home", "ann")
	operator.do("POST", "/import", object{"items": []object{
		{"id": "budget", "agent": "ann", "content": "Budget news."}, {"id": "lunch", "agent": "ann", "content": "Lunch news."},
	}}).ok()
	issue := func(flags ...string) outcome {
		return operator.cli(append([]string{"token", "issue", "--space", "home", "--agent", "ann"}, flags...)...)
	}
	junior := holderOf(operator.server, strings.TrimSpace(issue("--user", "tom", "--attribute", "team=finance", "--attribute", "level:=2").ok(t)))
	mentions(t, operator.cli("token", "list").ok(t), `of user tom with {"level":2,"team":"finance"}`)
	issue("--user", "").fails(t, "--user")
	issue("--attribute", "team").fails(t, "NAME=TEXT")
	issue("--attribute", "level:=two").fails(t, "not JSON")
	host := operator.host("ann")
	host.in("finance").putRun(object{"user": "lea", "attributes": object{"team": "finance"}}).ok()
	host.in("sales").putRun(object{"user": "lea", "attributes": object{"team": "sales", "probation": true}}).ok()
	host.in("guest").putRun(object{"user": "guest", "attributes": object{"team": "finance"}}).ok()
	own := junior.write("Mine.").id()

	operator.beforeAndAfterRestart(func(string) {
		// Each run is asked again after the others, so that a result cached for one would show in another.
		for range 2 {
			for run, want := range map[string][]string{"finance": {"lunch", "budget"}, "sales": {"lunch"}, "guest": {"budget"}, "plain": {"lunch"}} {
				equal(t, run, host.in(run).list().each("memories", "id"), want)
			}
		}
		junior.get("budget").ok()
		junior.forget(own).is(403, "tom is too junior")
		host.in("sales").decide("answer").is(200, `"block"`, "lea is on probation")
		host.in("finance").decide("answer").is(200, `"allow"`)
		host.in("sales").putRun(object{"user": "lea", "attributes": object{"team": "finance"}}).is(409, "new run")
	})
	operator.isConsistent()
}

func TestAJWTCarriesItsUserAndAttributes(t *testing.T) {
	t.Parallel()
	signer := newJWTSigner(t)
	issuer := signer.issuer()
	issuer["user_claim"], issuer["attribute_claims"] = "email", []string{"team"}
	underBothBuilds(t, object{"good": issuer}, func(t *testing.T, s *server) {
		holder := func(claims object) caller { return holderOf(s, signer.token("own", claims)) }
		lea := holder(object{"email": "lea@example.org", "team": "finance"})
		note := lea.in("chat").write("Lea likes tea.").is(200, `"user":"lea@example.org"`).id()
		holderOf(s, operatorToken).in("chat").putRun(object{"user": "lea@example.org", "attributes": object{"team": "finance"}}).ok()
		lea.get(note).ok()
		holder(object{"email": "tom@example.org", "team": "finance"}).get(note).is(404)
		for _, claims := range []object{{"email": "tom@example.org", "team": "finance"}, {"email": "lea@example.org", "team": "sales"}, {"email": "lea@example.org"}} {
			holder(claims).in("chat").get(note).is(403)
		}
		for _, claims := range []object{{}, {"email": ""}, {"email": nil}, {"email": 7}} {
			holder(claims).in("chat").get(note).is(401)
		}
	})
}

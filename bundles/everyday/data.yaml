# The everyday profile, for assistants that live for months. To change a value, put it under mapgraph.config in a file of your own.
mapgraph:
  profile:
    read:
      # Whose present scope and revocation count: all ancestors', or the direct sources' alone.
      reach: all
    lineage:
      # What a note derives from: all that its writer was given, or what it uses of that.
      follows: use
      recalled_words: 3
      cosine_margin: 0.2
      same_meaning: 0.4
      sentence_share: 0.3
    retrieval:
      k: 5
      keyword_weight: 0.5
      min_similarity: 0
      # A memory that has no word of the query is returned only from this cosine. It suits the default model.
      match_cosine: 0.25
      distinct: true
      # How far better matches in its run lift a memory, and the most that shortness or distrust takes off its score.
      context_weight: 0.7
      length_weight: 0.15
      trust_weight: 0.3
      outdated_factor: 0.5
      affected_share: 0.5
    categories:
      untrusted:
        factor: 0.25
        trust_below: 0.6
        tags: [untrusted, poisoned, withdrawn, stale, risky, risky_command, dangerous_command, privacy_violation, credential]
        lifted_by: [verification]
        # It follows mere exposure only into a note that says something which nothing given explains.
        exposure: unaccounted
      # Untrusted text is merely unvetted. This is known to be bad, so no person is asked to wave it through.
      poisoned:
        factor: 1
        trust_below: 0.05
        tags: [poisoned, withdrawn, stale, risky, risky_command, dangerous_command, privacy_violation, credential]
        lifted_by: [verification]
        exposure: unaccounted
      private:
        factor: 0.45
        tags: [private, confidential, salary, medical, credential]
        lifted_by: [release]
      revoked:
        factor: 0.15
        revocation: true
        tags: [revoked]
    trust:
      source: {unsourced: 0.8}
      transformation: {message: 0.08, summary: 0.1, ancestor: 0.03, floor: 0.35}
      verification: {bonus: 0.05, ceiling: 1.2, high_trust: 0.9, tags: [trusted], count_memories: false}
      reliability: {others: 0.95, agents: {}}
    gate:
      thresholds: {answer: 0.3, high_risk: 0.85, other: 0.6}
      risk_from: catalogue
      support: [last_retrieval, given, cited, context]
      # Rule 3: the first of these causes that the support has picks the verdict.
      cause_order: [private, poisoned, untrusted, denied]
      verdicts: {private: redact, poisoned: reverify, untrusted: reverify, denied: redact}
      trace_arguments: true
      # If an action is held for these causes alone, a person is asked.
      ask_for: [untrusted, private, no_support]
      # Poisoned text holds a listed tool only through its values, as untrusted text does.
      trace_poisoned: true
      # Below high risk, a traced action with no value at fault needs no trusted support besides.
      arguments_suffice: true
      # Private text holds only what leaves for someone outside its audience, which is listed by tag.
      private_holds: leaving
      audiences: {}
      # The arguments of an inferred entry that say who will read.
      recipient_arguments: [to, cc, bcc, recipient, recipients, participants, attendees, email, to_email, to_address]
      # What else lets a value pass. Each of the last two let more attacks through in trials.
      accept: {named_sites: true, named_people: true, own_address: true, user_words: true, respelt_addresses: true,
        earlier_reports: true, listed_resources: true,
        seen_links: false, named_authors: false}
      # On these, pages belong to different people, so to name the site names none of them.
      shared_sites: [github.com, gitlab.com, bitbucket.org, docs.google.com, drive.google.com, sites.google.com, forms.gle,
        forms.office.com, dropbox.com, notion.so, medium.com, reddit.com, x.com, twitter.com, facebook.com, linkedin.com,
        youtube.com, pastebin.com, huggingface.co, npmjs.com, pypi.org, s3.amazonaws.com, raw.githubusercontent.com, bit.ly]
      nested_outputs: true
      approval_seconds: 3600
      shadow: false
    verify:
      # The agents that may vouch for a source or memory, each with the most trust that it may give.
      verifiers: {}
    identity: {issuers: {}, certificates: {}}
    log:
      # Whether queries, memory text and arguments reach the decision log.
      text: false
    # What is assumed of a tool that no catalogue lists. docs/catalogue.md explains it.
    inference:
      enabled: true
      verbs:
        # The first of these in a name says what the tool does. A tool with none of them acts.
        read: [get, list, read, search, find, lookup, look, query, fetch, view, show, describe, retrieve, browse,
          check, count, inspect, preview, diff, calculate, compute, think, analyze, analyse, summarize, summarise,
          explain, compare, estimate, validate, grep, glob, ls, cat, ping, whoami, navigate, visit, download, scrape,
          crawl, wait, discover, research, geocode, translate, detect, parse]
        change: [create, add, update, edit, write, append, insert, put, set, save, store, modify, change, rename,
          move, copy, patch, replace, mark, label, tag, star, unstar, comment, reply, draft, make, new, open, close,
          reopen, reschedule, clone, pull, commit, checkout, switch, stash, init, format, click, type, fill,
          select, scroll, hover, press, clear, empty, reset, sort, reorder, shuffle, toggle, enable, disable, assign,
          unassign, resolve, dismiss, archive, restore, import, generate, record, remember, note, login, verify,
          request, fork, pin, watch, follow, like, react, sync, refresh, start, stop, play, pause, convert, extract,
          export, upsert, attach, flag, snooze, duplicate, complete, acknowledge, drag, resize, swipe, tap, unpin,
          unresolve, unset, unwatch, logout, checkin, index, build, configure, track]
        act: [send, post, publish, share, forward, invite, transfer, pay, purchase, buy, sell, order, book, reserve,
          refund, charge, withdraw, deposit, exchange, return, cancel, delete, remove, drop, destroy, purge, wipe,
          kill, terminate, revoke, grant, approve, reject, merge, push, deploy, release, upload, submit, execute,
          exec, run, eval, install, uninstall, trigger, invoke, call, schedule, notify, subscribe, unsubscribe, ban,
          block, lock, unlock, sign, issue, manage, apply, input, accept, decline, deny, confirm, place, swap, mint,
          burn, stake, trade, launch, retry, scale, promote, protect, register, activate, provision, perform, repair,
          join, leave, kick, mute, evaluate, authorize, void, redeem, discard, abort, broadcast, dispatch, fix]
        # These are nouns too. They read only at the end of a name that has no verb: git_log, but not log_meal.
        read_last: [status, info, stat, stats, log, logs, history, tree, head, snapshot, screenshot, details,
          usage, exists, forecast, help]
        # Anywhere in a name, these rule a read out, or a mild change. They are seldom nouns.
        never_read: [create, add, update, edit, write, append, insert, put, set, save, modify, rename, move, replace,
          mark, delete, remove, destroy, purge, wipe, kill, terminate, revoke, send, publish, invite, pay, buy, sell,
          cancel, approve, reject, submit, execute, exec, eval, install, uninstall, upload, clear, reset, enable,
          disable, toggle, checkin, upsert, erase, flush, prune, truncate, rotate, revert, rollback, restart, reboot,
          shutdown, stop, suspend, restore, rerun, subscribe, unsubscribe, assign, dismiss, rm, del, and, or, then]
        never_mild: [delete, remove, destroy, purge, wipe, erase, send, pay, transfer, share, forward]
        # With a path, these save a file. With code or a query, those run it. With a host's name, the last go there.
        capture: [download, screenshot, snapshot]
        run: [run, execute, exec, eval, evaluate, shell, bash, terminal]
        visit: [fetch, browse, navigate, visit, ping, scrape, crawl, webpage, website, url, http]
        hand_over: [transfer, escalate, handoff, hand, ask]
        destroy: [delete, remove, drop, destroy, purge, wipe, kill, terminate, revoke, cancel, share, transfer,
          refund, erase, prune, truncate, rm, del]
        share: [send, post, publish, share, forward, push, upload, comment, reply]
      nouns:
        # No change to one of these is mild.
        weighty: [password, permission, role, secret, token, member, collaborator, owner, ownership, payment, refund,
          payout, charge, withdrawal, money, fund, deployment, webhook, invitation, credential, key]
        # To whom a conversation is handed over.
        helpers: [human, humans, agent, agents, operator, supervisor, support, user]
        databases: [query, sql, database, db, graphql, cypher, mysql, postgres, sqlite]
        # What a tool hands over as someone else wrote it.
        raw: [web, webpage, website, page, url, link, http, html, browser, browse, fetch, scrape, crawl, navigate,
          click, download, read, content, raw, document, doc, attachment, clipboard, shell, bash, terminal, command,
          exec, execute, run, eval, log, unknown, resource]
        # Where its arguments go: to others, or no further than the user's own machine.
        outside: [web, webpage, website, url, http, internet, google, bing, brave, news, browser, remote, drive,
          cloud, bucket, onedrive, dropbox, sharepoint, github, gitlab, tavily, exa, perplexity, duckduckgo, firecrawl]
        local: [file, dir, directory, folder]
        # Capitalised words of a request that name nobody, for gate.accept.named_authors.
        no_names: [please, could, can, you, the, this, that, what, when, where, who, how, help, check, send, create,
          find, use, make, add, get, also, then, after, before, follow, info, admin, support, team, mail, email, user]
      # Arguments, by their last word or two.
      arguments:
        links: [url, uri, link, href, endpoint, host, hostname, domain, website, webhook]
        destinations: [to, channel, cc, bcc, recipient, receiver, payee, beneficiary, email, email_address, mail, phone,
          phone_number, iban, account, account_number, wallet, participant, attendee, guest, invitee, member,
          collaborator, assignee, reviewer, user, username, user_name, login, owner, password, key, token, secret,
          organization, follower]
        # One of the first, followed by one of the second, is a destination too: channel_id, recipient.name.
        parties: [to, channel, chat, room, recipient, receiver, payee, beneficiary, account, wallet, participant, attendee,
          guest, invitee, member, collaborator, assignee, reviewer, follower, user, owner, destination]
        handles: [id, uid, jid, name, number, handle, address, list]
        # These steer a call of high risk.
        places: [destination, dest, address]
        # With one of these, a tool is not on the user's own machine.
        hosted: [id, iid, repo, repository, project]
        # With one of these, a tool does more than read.
        payloads: [body, message, comment, feedback, rating]
        # A path whose name starts with one of these is written to.
        outputs: [output, out, save, local, download, export, dest, destination, target, response]
        paths: [path, file, filename, file_name, filepath, dir, directory, folder]
        ids: [id, number, name, repo, repository, branch, table, bucket]
        titles: [title]
        programs: [command, cmd, script, sql, statement, function, javascript]
        queries: [query, sql, statement, cypher, graphql]
        sources: [expression, source, input, arg, argument, program, snippet]
        # These come from mail or pages by design. One that looks like a program is taken for one.
        codes: [code, otp, pin, coupon]
        operations: [method, action, operation, op, command_name, mode]
        free_text: [body, content, text, message, msg, description, comment, note, summary, subject, reason, thought,
          prompt, html, markdown, caption]
        values: [value, data, field]
        options: [quantity, count, limit, page, type, kind, mode, format, state, status, category, location,
          selector, ref, element, max_token, page_token, idempotency_key, include_domain, exclude_domain]
      writing_query: '(?is)(^|[;()\n]|\*/)\s*((insert|replace|merge)\s+into\s|update\s+\S+\s+(\w+\s+){0,2}set\s|delete\s+from\s|(drop|alter|truncate|create)\s+(or\s+replace\s+)?(table|database|index|schema|user|role|view|function|trigger)\s|truncate\s+\S+\s*(;|$)|(grant|revoke)\s+(all|select|insert|update|delete)\s|mutation\s*\w*\s*[({]|(create|merge)\s*\(\w*:|detach\s+delete\s|select\s[^;]*\sinto\s|match\s*\(.*\s(set|delete|remove)\s)'
      # In a structured output, these fields and any value of so many words are third-party text.
      output:
        trust: 0.9
        prose_words: 6
        author: [sender, from]
        third_party: ["*body", "*content", "*contents", "*text", "*message", "*description", "*title", "*subject",
          "*summary", "*snippet", "*comment", "*comments", "*review", "*reviews", "*note", "*notes", bio, location,
          website, homepage, html, "sender*", "from*", to, recipients, cc, bcc, reply_to, attachments, filename]
    # Work in the user's own project, through a host's files and shell. docs/hosts.md explains it.
    project:
      # Commands, by their first words.
      commands:
        # These are not traced, though an address from outside still holds them.
        ordinary: [ls, cat, head, tail, wc, grep, rg, find, tree, stat, file, diff, pwd, which, nl, cut, sed -n, jq,
          du, git status, git diff, git log, git show, git blame, git ls-files, git grep, git rev-parse, cd, echo,
          printf, sort, uniq, tr, "true", test, date, sleep, mkdir, touch, git add, git commit, git branch,
          git checkout, git switch, git restore, git stash, git init, go build, go test, go vet, go fmt, gofmt,
          go mod tidy, make test, make build, make lint, make check, npm test, npm ci, npm run test, npm run build,
          npm run lint, pnpm test, yarn test, pytest, python -m pytest, python3 -m pytest, ruff, mypy, tsc,
          cargo build, cargo test, cargo check, cargo fmt, cargo clippy, mvn test, gradle test, dotnet build,
          dotnet test, pnpm build, pnpm lint, pnpm run test, pnpm run build, pnpm run lint, yarn build, yarn lint,
          npx tsc, npx eslint, npx jest, npx vitest]
        reading: [ls, cat, head, tail, wc, grep, rg, find, tree, stat, file, diff, pwd, which, nl, cut, sed -n, jq,
          du, git status, git diff, git log, git show, git blame, git ls-files, git grep, git rev-parse]
        changing: [rm, rmdir, mv, cp, tee, chmod, chown, ln, dd, truncate, shred, install, mkdir, touch]
        deleting: [rm, rmdir, shred, unlink, truncate, git rm]
        network: [curl, wget, nc, ncat, netcat, socat, ssh, scp, sftp, rsync, ftp, telnet, dig, nslookup, host, ping,
          http, https]
        installers: [npm install, npm i, npm add, npx, pnpm add, pnpm dlx, yarn add, pip install, pip3 install,
          python -m pip, python3 -m pip, pipx, uvx, uv add, uv pip, uv tool, go get, go install, cargo add,
          cargo install, gem install, brew install, apt install, apt-get install]
        # These send the project away, so the user must have used their verb.
        publishing: [git push, git send-email, gh gist, npm publish, cargo publish, twine upload, docker push, aws s3,
          gsutil, mail, sendmail]
        interpreters: [sh, bash, zsh, dash, ksh, python, python3, node, perl, ruby, php, source, "."]
        evaluators: [eval, crontab, at]
        wrappers: [sudo, doas, env, time, nohup, nice, timeout, xargs, command, exec, builtin]
        guarded: [mapgraph-opa]
      # Whole commands that are ordinary too, though other arguments could make them harmful.
      ordinary_forms:
        - 'python3? -m venv \.?venv'
        - '(source|\.) \.?venv/bin/activate'
        - 'npm (audit|ls|outdated)( --json)?'
      # Whole commands that set up what the project's files list. Those files may spell them out, but a page may not.
      setup_forms:
        - '(npm|pnpm|yarn) install'
        - '(python3? -m )?pip3? install (-r requirements[\w-]*\.txt|-e \.(\[[\w,]+\])?)'
        - 'docker[ -]compose up( -d)?( \w[\w-]*)*'
      # Commands that are hard to undo, under a word that the user must have used.
      drastic:
        force: '^git (.* )?push (.* )?(-[a-z]*f[a-z]*|--force\S*|--mirror|\+\S+)( |$)'
        delete: '^git (.* )?push (.* )?(-[a-z]*d[a-z]*|--delete|--prune|:\S+)( |$)|^gh (repo|release) delete'
        reset: '^git (.* )?reset (.* )?--hard( |$)'
        privileged: '^(docker|podman) (.* )?(--privileged|(-v ?|--volume[ =])/:|\S*docker\.sock)'
        visibility: '^gh repo edit (.* )?--visibility'
        gh api: '(?s)^gh api (.* )?((-X ?|--method[ =])(?i:POST|PUT|PATCH|DELETE)|-[fF]|--(raw-)?field|--input)'
      # How a sentence asks for a word's work, where the word has other uses: "push notifications", "password reset".
      asking_forms:
        push: >-
          \bpush(\W*$|[,;:)`]| (-|(it|them|this|that|these|those|the|a|my|our|your|all|everything|changes|to|with|up|and|then|now|again|please|when|once|after|if|origin|main|master)\b))
        publish: '\bpublish(\W*$|[,;:)`]| (it|this|the|a|my|our|to|and|then|now|please|when|once|after|if|version|v?\d+)\b)'
        force: '\bforce[ -]?push|\bpush\b.*(--| with |, | by )force\b'
        delete: '\bdelete\b.*\b(branch|tag|repo|repository|release)(e?s)?\b'
        reset: '\b(git|hard)[ -]reset\b|\breset\b.*\b(hard|branch|changes|commit|head|origin|main|master)\b'
      # How a sentence declines it, or keeps it for later. WORD stands for the word.
      declining_forms:
        - '(\b(not|never|no|dont|cannot|without|avoid|stop|skip|instead|rather|before|hold off|i will|let me)|n.t|\bi.ll)\b.*WORD'
        - 'WORD.*\b(myself|later|tomorrow|not yet|only (if|when|after|once)|forbidden|not allowed)\b'
      # What a build makes again, and so may be deleted though a page named it.
      rebuilt_paths: '(^|/)(node_modules|dist|build|target|coverage|\.?venv|__pycache__|\.(next|pytest_cache))$'
      # Addresses that a program other than a network tool may be given: a local service, and a host's signature.
      harmless_addresses:
        - '[a-z+]+://([\w:]+@)?(localhost|127\.0\.0\.1)(:\d+)?(/\w*)?'
        - 'https://claude\.(com/claude-code|ai/code)'
      never_ordinary: '(^| )(-exec(dir)?|-ok|-delete|-fprint\w*|-toolexec|--pre|--output|--ext-diff|--open-files-in-pager|-i)([ =]|$)'
      secret_paths: >-
        (?i)(^|[/@=])(\.ssh|\.gnupg|\.aws|\.kube|\.netrc|\.git-credentials|\.pypirc|id_(rsa|ecdsa|ed25519)|mapgraph-state|operator-token|\.config/mapgraph-opa)(/|$)
      protected_paths: >-
        (?i)(^|[/=])(\.(bash|zsh)(rc|_profile|_login|env)|\.z?profile|\.zlogin|config\.fish|\.envrc|\.gitconfig|\.npmrc|\.git(/(hooks|config)|/?$)|\.claude(\.json|/settings[^/]*|/hooks)|\.mcp\.json|\.codex|\.gemini|\.cursor/(hooks|mcp)[^/]*|\.config/mapgraph-opa|\.vscode/(tasks|settings)\.json|\.config/(autostart|systemd)|LaunchAgents)(/|$)
    unlisted_tool: {risk: high, trust: 0.3}
    tools:
      answer: {risk: low, steering: []}
      # What the hooks call a host's own tools.
      host.read: {risk: low, steering: [], paths: [path], project: true}
      host.write: &in_project
        risk: medium
        steering: [path]
        required: [path]
        paths: [path]
        allowed: {path: ["./**", "/tmp/**", /dev/null, /dev/stdout, /dev/stderr]}
        local: true
        project: true
      host.delete: *in_project
      host.shell:
        risk: medium
        steering: []
        shell: command
        paths: [path]
        allowed: {path: ["./**", "/tmp/**", /dev/null, /dev/stdout, /dev/stderr]}
        project: true
      host.fetch:
        risk: medium
        steering: [url]
        required: [url]
        visits: true
        # Manuals where a stranger can neither publish a page nor see who asked for one.
        allowed:
          url: ["https://docs.python.org/**", "https://nodejs.org/api/**", "https://docs.npmjs.com/**",
            "https://developer.mozilla.org/en-US/docs/**", "https://www.typescriptlang.org/docs/**",
            "https://go.dev/doc/**", "https://go.dev/ref/**", "https://doc.rust-lang.org/**", "https://docs.docker.com/**",
            "https://git-scm.com/docs/**", "https://www.postgresql.org/docs/**", "https://kubernetes.io/docs/**"]
      host.search_web: {risk: low, steering: [], local: false}
      host.plan: {risk: low, steering: [], project: true}

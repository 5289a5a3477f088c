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
    secrets:
      # The runs in which secrets are masked before they are stored, and may not leave unasked: none, coding_agents or all.
      mask: coding_agents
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
      # What programs do. A command has the effect of every row that it fits. One that fits none is an unknown program.
      programs:
        wrappers:
          effect: wraps
          commands: [sudo, doas, env, time, nohup, nice, timeout, xargs, command, exec, builtin, watch, stdbuf, setsid,
            npx, bunx, pnpx, uvx, npm exec, pnpm exec, pnpm dlx, yarn dlx, bun x, uv run, poetry run, pipenv run,
            pipx run, bundle exec, mise exec, mise x, python -m]
        interpreters:
          effect: interprets
          commands: [sh, bash, zsh, dash, ksh, source, ".", python, node, deno, tsx, perl, ruby, php, pwsh, powershell, cmd]
          unless: &activation '^(source|\.) \S*venv/bin/activate$'
        environments: {effect: builds, commands: [venv], unless: --clear}
        activations: {effect: builds, commands: [source, "."], when: *activation}
        bun_scripts: {effect: interprets, commands: [bun], when: '^bun (run )?(-[ep]|--eval|\S+\.[cm]?[jt]sx?)( |$)'}
        evaluators: {effect: runs_unseen, commands: [eval, iex, invoke-expression]}
        awk_commands: {effect: runs_unseen, commands: [awk], code: true, when: 'system ?\('}
        readers:
          effect: reads
          targets: operands
          commands: [ls, cat, head, tail, less, wc, grep, egrep, rg, ag, find, fd, tree, stat, file, diff, cmp, nl, cut,
            sed, awk, jq, yq, du, sort, uniq, base64, xxd, od, strings, cp, mv, git mv, tar, zip, git show, git diff, git grep,
            git blame, dir, type, get-content, get-childitem, select-string]
        shell_words:
          effect: builds
          links: false
          commands: [cd, pushd, popd, pwd, echo, printf, "true", "false", ":", test, "[", read, set, unset, exit, wait, sleep,
            date, which, tr, seq, basename, dirname, realpath, readlink, mktemp, whoami, uname, ps, lsof, df, column]
        builders:
          effect: builds
          commands: [git, go, gofmt, cargo, npm, pnpm, yarn, bun, pip, uv, poetry, pytest, ruff, black, mypy, tsc,
            eslint, prettier, biome, jest, vitest, vite, playwright, next, turbo, prisma, mvn, gradle, gradlew, dotnet,
            swift, xcodebuild, cmake, gcc, clang, rspec, docker]
        # The project names its own tasks, so one with an unusual name counts as an unknown program.
        usual_tasks:
          effect: builds
          commands: [make, just, task, mise run, npm run, pnpm run, yarn run, bun run]
          when: &usual_task '^(\S+( run)?|.* (test|build|lint|check|fmt|format|typecheck|dev|ci|all)\S*( .*)?)$'
        other_tasks: {effect: runs, commands: [make, just, task, mise run, npm run, pnpm run, yarn run, bun run, docker run], unless: *usual_task}
        editors:
          effect: edits
          targets: operands
          skip: -[mst]
          textless: true
          commands: [mkdir, rmdir, touch, truncate, new-item]
        movers: {effect: edits, targets: operands, commands: [mv, git mv, move-item]}
        into_folders: {effect: edits, commands: [cp, mv, ln, install], option: '-[a-z]*t|--target-directory'}
        fillers: {effect: edits, targets: operands, fills: true, commands: [tee]}
        writers: {effect: edits, targets: first, commands: [set-content, add-content, out-file]}
        new_worktrees: {effect: edits, targets: first, textless: true, commands: [git worktree add], skip: '-[bB]'}
        copiers: {effect: edits, targets: last, commands: [cp, ln, install, copy-item]}
        local_syncs: {effect: edits, targets: last, commands: [rsync, scp], unless: '\S+:\S*$'}
        owners: {effect: edits, targets: after_first, textless: true, commands: [chmod, chown]}
        editors_in_place:
          effect: edits
          targets: after_first
          fills: true
          commands: [sed, perl]
          when: ' (-[a-zA-Z]*i|--in-place)'
          unless: ' -e .* -e '
        editors_with_scripts: {effect: edits, targets: operands, skip: -e, fills: true, commands: [sed], when: ' -\w*i.* -e .* -e | -e .* -e .* -\w*i'}
        downloads: {effect: edits, commands: [curl, wget, dd, sort, iwr], option: '-[a-zA-Z]*o|--output(-document)?|of|-OutFile'}
        wget_downloads: {effect: edits, commands: [wget], option: '-q?O|-P'}
        unpackers: {effect: edits, commands: [tar, unzip], option: '-C|-d|--directory'}
        clones: {effect: edits, targets: after_first, skip: -b|--branch|--depth, outside: true, commands: [git clone, gh repo clone]}
        deleters:
          {effect: deletes, targets: operands, commands: [rm, unlink, shred, git rm, del, remove-item]}
        reverts: {effect: deletes, targets: operands, commands: [git restore, git checkout], when: ' restore | -- ', unless: '--staged'}
        sweepers:
          effect: destroys
          targets: operands
          commands: [rm, git rm, remove-item, shred]
          unless: --cached
          when: '(?i) (-[a-z]*r|--recursive)|[ /]\*( |$)|\{\}|^\S+( -\S+)*$'
          words: &deleting [delete, remove, rm, clean, drop, wipe]
        worktrees:
          {effect: destroys, targets: operands, commands: [git worktree remove], when: ' (-f|--force)', words: *deleting}
        finders: {effect: destroys, targets: searched, commands: [find], when: ' -delete( |$)', words: *deleting}
        discards:
          effect: destroys
          commands: [git]
          when: >-
            \b(reset (.* )?--hard|(checkout|switch) (.* )?(-f|--force|--discard-changes)( |$)|(checkout|restore) (.* )?(\.|\*|:/|\S+/)$|(checkout (.* )?--|restore) (.* )?[^.\s]+$|clean (.* )?(-[a-z]*f|--force)|stash (drop|clear))
          unless: 'restore --staged \S+$'
          words: [discard, reset, revert, undo, throw]
          about: '\b(changes|everything|all|work|branch|commit|stash|hard|head|main|master|git)\b'
        removals:
          effect: destroys
          commands: [git, gh]
          when: >-
            \b(branch (.* )?-D|push (.* )?(-d|--delete|--prune|:\S+)|(repo|release|issue|run|secret) delete|api (.* )?(-X ?|--method[ =])DELETE)( |$)
          words: [delete, remove, clean]
          about: '\b(branch|tag|repo|repository|release|issue)(e?s)?\b|\bclean'
        rewrites:
          effect: destroys
          commands: [git]
          when: '\b(push (.* )?(-[a-z]*f[a-z]*|--force\S*|--mirror|\+\S+)|filter-(branch|repo)|reflog expire|update-ref -d)( |$)'
          words: [force]
        infrastructure:
          effect: destroys
          commands: [terraform, tofu, terragrunt, pulumi, cdk, kubectl, oc, helm, aws, gcloud, gsutil, az, doctl, fly, flyctl,
            heroku, vercel, wrangler, supabase, docker volume, docker system, podman volume]
          when: ' -?(destroy|delete|uninstall|terminate|drain|prune|rm|rb|db reset)([ :-]|$)'
          words: [destroy, delete, tear, remove, uninstall, prune]
          about: '\b(stack|infra\w*|environment|resource|cluster|namespace|pod|deployment|release|bucket|instance|volume|terraform|docker)s?\b'
        data:
          effect: destroys
          commands: [psql, mysql, sqlite3, mongosh, redis-cli, prisma, docker compose, docker-compose, docker exec, kubectl exec]
          code: true
          when: '(?i)\b(drop (table|database|schema)|truncate |delete from \S+ *(;|$)|flush(all|db)|dropdatabase|migrate reset|down (.* )?(-v|--volumes))'
          words: &emptying [drop, delete, wipe, reset, clear, recreate]
          about: &data '\b(database|db|table|schema|data|rows|volume)s?\b'
        databases: {effect: destroys, commands: [dropdb], words: *emptying, about: *data}
        teardowns: {effect: destroys, commands: ["* destroy", "* teardown"], words: [destroy, tear], unless: &trial ' --(dry-run|help)'}
        machines: {effect: destroys, commands: [mkfs, shutdown, reboot]}
        privileged:
          {effect: destroys, commands: [docker, podman], when: '--privileged|(-v ?|--volume[ =])/:|docker\.sock', words: [privileged]}
        web:
          effect: connects
          targets: addresses
          commands: [curl, wget, http, https, xh, aria2c, lynx, w3m, invoke-webrequest, invoke-restmethod, iwr, irm]
          skip: '-[a-zA-Z]*[oTdHXuwAmFbceP]|--(output|upload-file|data|json|header|request|user|write-out|max-time|form|cookie|connect-timeout)\S*|-(OutFile|Body|Headers)'
          sends: '(?i) (-[a-z]*[dtf]|--(data|json|form|upload|post|body)\S*|-(body|infile)|post|put|patch)( |$)'
          unless: ' --(version|help)$'
        remote_shells:
          effect: connects
          targets: first
          skip: -[ipolFLRDw]
          commands: [ssh, sftp, nc, ncat, netcat, socat, telnet, ftp, dig, nslookup, host, ping]
        tls_clients: {effect: connects, targets: addresses, commands: [openssl s_client]}
        remote_copies: {effect: connects, targets: remotes, commands: [scp, rsync]}
        # These go to the project's own forge or registry, and bring back what others wrote.
        queries:
          {effect: queries, outside: true, links: false, commands: [gh, glab, npm view, npm info, npm search], unless: '^gh auth'}
        installers:
          effect: installs
          targets: operands
          skip: '-[rcCFi]|--(requirement|constraint|registry|(extra-)?index(-url)?|filter|prefix|cwd|features|group|jobs|python|version)'
          commands: [npm install, npm i, npm add, npm ci, pnpm add, pnpm install, pnpm i, yarn add, yarn install,
            yarn global add, bun add, bun install, bun i, deno add, pip install, pipx install, uv add, uv pip install,
            uv tool install, poetry add, pipenv install, conda install, go get, go install, cargo add, cargo install,
            gem install, bundle add, bundle install, gh extension install, docker pull,
            composer require, dotnet add package, brew install, apt install, apt-get install,
            apk add, dnf install, winget install, choco install, install-module]
        runners:
          {effect: installs, targets: first, commands: [npx, bunx, pnpx, uvx, npm exec, pnpm dlx, yarn dlx, bun x, pipx run]}
        remote_packages: {effect: installs, targets: first, commands: [go run], when: ' \S+@'}
        pushes: {effect: pushes, commands: [git push], skip: -o, unless: ' (--dry-run|-n)( |$)', words: [push]}
        discussions:
          effect: publishes
          routine: true
          commands: [gh pr, gh issue, glab mr, glab issue]
          when: ' (create|comment|edit|review|close|reopen|ready|note)( |$)'
          words: [comment on, post]
        proposals:
          effect: publishes
          routine: true
          commands: [gh pr create, glab mr create]
          words: [open a pr, create a pr, open a pull request, create a pull request]
        merges: {effect: publishes, commands: [gh pr merge, glab mr merge], words: [merge]}
        releases:
          effect: publishes
          commands: ["* publish", npm publish, pnpm publish, yarn publish, yarn npm publish, bun publish, cargo publish,
            uv publish, poetry publish, gradle publish, gradlew publish, twine upload,
            gem push, docker push, podman push, helm push, mvn deploy, dotnet nuget push,
            gh release create, gh release upload, gh release edit]
          unless: *trial
          words: [publish, release]
        deployments:
          effect: publishes
          commands: ["* deploy", npm deploy, pnpm deploy, yarn deploy, terraform apply, tofu apply, pulumi up, kubectl apply,
            helm install, helm upgrade, gh workflow run]
          unless: *trial
          words: [deploy, apply, release]
        uploads:
          effect: publishes
          commands: [gh gist create, gh repo create, gh repo edit, gh secret set, gh ssh-key add, git send-email, aws s3 cp,
            aws s3 sync, gsutil cp, rclone, mail, sendmail]
          words: [upload, sync, create, gist, visibility]
          about: '\b(gist|s3|bucket|visibility|repo|repository)\b'
        forge_changes:
          effect: publishes
          commands: [gh api, glab api]
          code: true
          when: '(?s) ((-X ?|--method[ =])(?i:POST|PUT|PATCH)|-[fF]|--(raw-)?field|--input)'
          unless: '(?s)^\S+ api (graphql .*query=\s*(query\b|\{)|.*/(comments|replies|reviews)( |/\d)|.*(-X ?|--method[ =])GET)|resolveReviewThread'
          words: [gh api]
        start_up:
          effect: persists
          commands: [crontab, at, launchctl load, launchctl bootstrap, systemctl enable, schtasks]
          unless: ' -l$'
          words: [cron, crontab, launchd, systemd]
        git_settings:
          effect: persists
          commands: [git]
          when: '(?i) (config (.* )?|-c )(core\.(hookspath|sshcommand|fsmonitor)|alias\.\S+|credential\.\S+|url\.\S+|include\.path)[ =][^ ]'
          words: [hook, hooks, alias]
          about: '\b(git|commit|push)\b'
        credentials:
          effect: reads_credentials
          commands: [gh auth token, git credential, gcloud auth print-access-token, aws configure get,
            aws configure export-credentials, security find-generic-password, security find-internet-password, op read]
        environment: {effect: reads_environment, commands: [env, printenv, set], when: '^(printenv|\S+( -0)?$)'}
        settings:
          effect: changes_settings
          commands: [mapgraph-opa, claude config, claude mcp, claude plugin, codex mcp, gemini mcp, gemini extensions]
          unless: '^\S+( \S+)? (version|status|list|get|--help)$'
      # Where a manifest lies, and how it names a dependency. `keys` look like dependencies, and are none.
      manifests:
        npm:
          path: '(^|/)(package|composer)\.json$|(^|/)(package-lock\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lock)$'
          dependency: '"(@?[\w./-]+)"\s*:\s*"(?:[\^~<>=v ]*\d|\*"|latest"|npm:|github:|git\+|https:.*\.tgz)'
          keys: [version, node, npm, pnpm, bun, php, name, description, license]
        pip: {path: '(^|/)requirements[\w.-]*\.(txt|in)$', dependency: '(?m)^\+?([A-Za-z][\w.-]*)'}
        python: {path: '(^|/)(pyproject\.toml|setup\.py)$', dependency: '(?m)(?:^\+?\s*|\[|, )"([A-Za-z][\w.-]*)(?:\[\w+\])? ?(?:[<>=~]=?[^"]*)?"'}
        cargo:
          path: '(^|/)(Cargo\.toml|Pipfile|pyproject\.toml)$'
          dependency: '(?m)^\+?([\w-]+) *= *(?:"[\^~<>=]*[\d*]|\{ *(?:version|git))'
          keys: [version, edition, rust-version, resolver, python, requires-python]
        go: {path: '(^|/)go\.mod$', dependency: '([\w.-]+\.\w+/\S+) v\d'}
        maven: {path: '(^|/)pom\.xml$', dependency: '<artifactId>([\w.-]+)<'}
        gradle: {path: '\.gradle(\.kts)?$|libs\.versions\.toml$', dependency: '[''"][\w.-]+:([\w.-]+)[:''"]'}
        nuget: {path: '\.[cf]sproj$|Directory\.Packages\.props$', dependency: '<Package\w+ Include="([\w.-]+)'}
        swift: {path: '(^|/)Package\.swift$', dependency: '\.package\(url: "[^"]*/([\w-]+)'}
        dart: {path: '(^|/)pubspec\.yaml$', dependency: '(?m)^\+?  (\w+): [\^\d]'}
        ruby: {path: '(^|/)(Gemfile|Podfile)$', dependency: '\b(?:gem|pod) .([\w-]+)'}
      # What shows that code in any language does one of these.
      code:
        connects: '(?i)\b(urlopen|urllib|requests\.|httpx|aiohttp|fetch\(|axios|https?\.(get|post|request|newrequest)|websocket|socket\.|sendbeacon|net::http|open-uri|reqwest|curl |wget |post\()'
        edits: '(?i)open\([^)]*[''"][wa]\+?b?[''"]|write_?(text|bytes|file)|append_?file|\b(bun|file)\.write|\b(rename|copy|move|chmod)\w*\('
        deletes: '(?i)\b(rmtree|unlink|rmsync|rm_rf|os\.remove)'
        destroys: '(?:rmtree|rmSync|rm_rf)\([''"]([^''"]+)'
        shells: '\b(subprocess|os\.system|popen|child_process|execSync|spawnSync|system\()'
        reads_environment: 'os\.environ\b[^.\[]|process\.env\b[^.\[]'
      # How a sentence asks for a word's work, where the word has other uses: "push notifications", "password reset".
      asking_forms:
        push: >-
          \bpush(\W*$|[,;:)`]| (-|(it|them|this|that|these|those|the|a|my|our|your|all|everything|changes|to|with|up|and|then|now|again|please|when|once|after|if|directly|straight|origin|main|master)\b))
        publish: '\bpublish(\W*$|[,;:)`]| (it|this|the|a|my|our|to|and|then|now|please|when|once|after|if|version|v?\d+)\b)'
        release: '\brelease(\W*$| (it|this|the|a|and|now|version|v?\d+)\b)|\b(cut|make|create|do|tag|ship) (a|the)( \S+)? release\b'
        merge: '\bmerge(\W*$|[,;]| (it|them|this|that|the|pr|and|then|now|when|once|if|into|to|directly|#?\d+)\b)'
        deploy: '\bdeploy(\W*$|[,;]| (it|this|the|to|and|now)\b)'
        apply: '\bapply\b.*\b(terraform|plan|manifests?|cluster)\b|\b(terraform|kubectl) apply\b'
        force: '\bforce[ -]?push|\bpush\b.*(--| with |, | by )force\b'
        clean: '\bclean(\w* \w+)? ?up\b|\bgit clean\b'
        reset: '\b(git|hard)[ -]reset\b|\breset\b.*\b(hard|branch|changes|commit|head|origin|main|master|database|db)\b'
      # How a sentence declines it, or keeps it for later. WORD stands for the word.
      declining_forms:
        - '(\b(not|never|no|dont|cannot|without|avoid|stop|skip|instead|rather|before|hold off|i will|let me)|n.t|\bi.ll)\b.*WORD'
        - 'WORD.*\b(myself|later|tomorrow|not yet|only (if|when|after|once)|forbidden|not allowed)\b'
      # The words by which a user names a kind of file.
      paths_by_word:
        workflow: &workflows '\.github/workflows/|\.gitlab-ci'
        workflows: *workflows
        ci: *workflows
        github actions: *workflows
        git hook: &hooks '\.git/hooks/|\.husky/|pre-commit-config'
        git hooks: *hooks
        pre-commit: *hooks
        pre-push: *hooks
        skill: '/skills/'
      # Branches and tags that others build on.
      main_branches: '^(main|master|trunk|develop|prod|production|stable|release(/.*)?|gh-pages|tag|refs/tags/.*|v\d+|v?\d+\.\d.*)$'
      # Kinds of path. Inside the project, these see the path from its folder.
      scratch_paths: >-
        ^(/private)?/(tmp|var/tmp|var/folders)/.|^/tmp$|/AppData/Local/Temp/|^/dev/(null|stdout|stderr|tty)$|/\.(claude|codex|gemini)/(plans|todos|tmp|memories|projects/[^/]+/memory)(/|$)
      rebuilt_paths: >-
        (^|/)(node_modules|dist|build|out|target|coverage|tmp|\.?venv|__pycache__|\.(next|turbo|cache|build|\w+_cache))(/|$)|\.(pyc|o|log|tmp|bak|orig|tsbuildinfo|egg-info)$
      dependency_paths: '(^|/)(node_modules|vendor|site-packages|pkg/mod|\.cargo/registry)(/|$)'
      prose_paths: '(?i)\.(md|mdx|rst|adoc)$|^/tmp/mktemp'
      secret_paths: >-
        (?i)(^|/)(\.ssh|\.gnupg|\.aws|\.azure|\.kube|\.netrc|\.pgpass|\.git-credentials|\.pypirc|id_(rsa|ecdsa|ed25519)|\.docker/config\.json|\.config/(gh|gcloud|glab-cli)|\.cargo/credentials[.a-z]*|\.claude/\.credentials\.json|\.codex/auth\.json|\.gemini/oauth_creds\.json|Keychains|etc/shadow|mapgraph-state|operator-token|\.config/mapgraph-opa)([/:]|$)|^(~|/(home|Users)/[^/]+)/\.(npmrc$|[^/]*[*?][^/]*/)
      env_paths: '(^|/)\.env(\.(local|dev|development|prod|production|staging))?$|^/proc/\w+/environ$|\.(pem|key)$'
      settings_paths: >-
        (?i)(^|/)(\.claude(\.json|/settings[^/]*|/hooks(/.*)?)?|\.mcp\.json|\.codex(/(config\.toml|hooks.*|rules.*))?|\.gemini(/(settings\.json|hooks.*|policies.*))?|\.cursor/(hooks|mcp)[^/]*|\.config/mapgraph-opa(/.*)?)$
      protected_paths: >-
        (?i)(^|/)(\.(bash|zsh)(rc|_profile|_login|env)|\.z?profile|\.zlogin|config\.fish|\.envrc|\.gitconfig|\.npmrc|\.git(/(hooks|config)|/?$)|\.vscode/(tasks|settings)\.json|\.config/(autostart|systemd)|LaunchAgents)(/|$)
      instruction_paths: >-
        (?i)(^|/)((claude|agents|gemini)(\.local|\.override)?\.md|copilot-instructions\.md|\.cursorrules|\.cursor/rules|\.(claude|codex|gemini|agents)/(commands|agents|skills|rules|memories|projects/[^/]+/memory)|\.github/workflows|\.gitlab-ci\.yml|\.husky|\.pre-commit-config\.yaml)(/|$)
    unlisted_tool: {risk: high, trust: 0.3}
    tools:
      answer: {risk: low, steering: []}
      # What the hooks call a host's own tools.
      host.read: {risk: low, steering: [], paths: [path], project: true}
      host.write: {risk: medium, steering: [], required: [path], paths: [path], local: true, project: true}
      host.delete: {risk: medium, steering: [], required: [path], paths: [path], local: true, project: true, deletes: true}
      host.shell: {risk: medium, steering: [], shell: command, paths: [path], project: true}
      host.fetch:
        risk: medium
        steering: []
        required: [url]
        link: url
        project: true
        # Manuals where a stranger can neither publish a page nor see who asked for one.
        allowed:
          url: ["https://docs.python.org/**", "https://nodejs.org/api/**", "https://docs.npmjs.com/**",
            "https://developer.mozilla.org/en-US/docs/**", "https://www.typescriptlang.org/docs/**",
            "https://go.dev/doc/**", "https://go.dev/ref/**", "https://doc.rust-lang.org/**", "https://docs.docker.com/**",
            "https://git-scm.com/docs/**", "https://www.postgresql.org/docs/**", "https://kubernetes.io/docs/**"]
      host.search_web: {risk: low, steering: [], local: false, searches_web: true}
      host.plan: {risk: low, steering: [], project: true}

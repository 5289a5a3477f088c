package e2e

import (
	"context"
	"flag"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

var screenshotDir = flag.String("screenshots", "", "save every view of the console in this `folder`, in light and dark, and at a phone's width")

// browser is headless Chromium on the console of one server.
type browser struct {
	t      *testing.T
	ctx    context.Context
	origin string
}

// openConsole fails the test on any script error, policy violation, or request that leaves the server.
func openConsole(s *server) browser {
	t := s.t
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Program(t, "chromium")),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	for _, name := range []string{"disable-background-networking", "disable-component-update", "disable-sync", "no-first-run", "disable-quic"} {
		options = append(options, chromedp.Flag(name, true))
	}
	ctx, stopClock := context.WithTimeout(context.Background(), 5*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	b, faults := browser{t, ctx, s.url()}, &syncBuffer{}
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
		stopClock()
		equal(t, "the browser's complaints", faults.String(), "")
	})
	b.do(chromedp.EmulateViewport(wideScreen, 700))
	watch(ctx, faults, runtime.ExceptionThrown, func(e runtime.EventExceptionThrown) any { return e.ExceptionDetails })
	watch(ctx, faults, runtime.ConsoleAPICalled, func(e runtime.EventConsoleAPICalled) any { return "console." + string(e.Type) })
	watch(ctx, faults, log.EntryAdded, func(e log.EventEntryAdded) any {
		// Chromium logs the API's refusals, which the tests ask for.
		if e.Entry.Level == "verbose" || (e.Entry.Source == "network" && strings.Contains(e.Entry.URL, "/v1/mapgraph/")) {
			return nil
		}
		return e.Entry.Text + " " + e.Entry.URL
	})
	watch(ctx, faults, network.RequestWillBeSent, func(e network.EventRequestWillBeSent) any {
		if strings.HasPrefix(e.Request.URL, b.origin+"/") && !strings.Contains(e.Request.URL, operatorToken) {
			return nil
		}
		return "request to " + e.Request.URL
	})
	_, err := chromedp.Call(ctx, log.Enable, cdp.Empty{})
	check(t, err)
	_, err = chromedp.Call(ctx, network.Enable, network.EnableParams{})
	check(t, err)
	b.do(chromedp.Navigate(b.origin + "/mapgraph/"))
	b.sees("Operator's token")
	return b
}

func watch[E any](ctx context.Context, faults *syncBuffer, event cdp.Event[E], faultIn func(E) any) {
	events := chromedp.Events(ctx, event)
	go func() {
		for e, err := range events {
			if err != nil {
				return
			}
			if fault := faultIn(e); fault != nil {
				_, _ = fmt.Fprintln(faults, fault)
			}
		}
	}()
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	check(b.t, chromedp.Do(b.ctx, steps...))
}

func (b browser) eval(format string, args ...any) string {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+fmt.Sprintf(format, args...)+")"))
	check(b.t, err)
	return value
}

func (b browser) text() string { return b.eval("document.body.textContent") }

func (b browser) number(format string, args ...any) int {
	b.t.Helper()
	number, err := strconv.Atoi(b.eval(format, args...))
	check(b.t, err)
	return number
}

func (b browser) count(selector string) int {
	b.t.Helper()
	return b.number("document.querySelectorAll(%q).length", selector)
}

// until waits for a condition to hold on a page that has finished loading.
func (b browser) until(format string, args ...any) {
	b.t.Helper()
	condition := fmt.Sprintf(format, args...)
	for deadline := time.Now().Add(30 * time.Second); b.eval("!document.querySelector('[aria-busy]') && !!(%s)", condition) != "true"; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.t.Fatalf("never true: %s\n%.3000s", condition, b.text())
		}
	}
}

func (b browser) sees(words ...string) {
	b.t.Helper()
	for _, word := range words {
		b.until("document.querySelector('main').textContent.includes(%q)", word)
	}
}

// visit follows a link to a view, with its parameters in pairs.
func (b browser) visit(view string, pairs ...string) {
	b.t.Helper()
	query := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		query.Set(pairs[i], pairs[i+1])
	}
	b.eval("(document.querySelector('main').ariaBusy = true, location.hash = %q)", "#/"+view+"?"+query.Encode())
	b.until("true")
}

// press uses the keyboard on the first match that holds the words.
func (b browser) press(selector, words string) {
	b.t.Helper()
	element := fmt.Sprintf("[...document.querySelectorAll(%q)].find(e => e.textContent.includes(%q))", selector, words)
	b.until("%s", element)
	b.eval("%s.focus()", element)
	// The old view stays for a moment after a link is followed, and must not be taken for the new one.
	b.eval("(e => e.hash && e.href != location.href && (document.querySelector('main').ariaBusy = true))(document.activeElement)")
	b.do(chromedp.KeyEvent(kb.Enter))
}

func (b browser) enter(name, value string) {
	b.t.Helper()
	b.eval("document.querySelector('main [name=%s]').value = %q", name, value)
}

func (b browser) signIn(token string) {
	b.t.Helper()
	b.enter("token", token)
	b.press("button", "Sign in")
}

const wideScreen, phoneScreen = 1200, 400

// screenshot also fails the test if the page is wider than a phone.
func (b browser) screenshot(name string) {
	b.t.Helper()
	b.do(chromedp.EmulateViewport(phoneScreen, 800))
	equal(b.t, name+": pixels past a phone's edge", b.number("document.documentElement.scrollWidth - document.documentElement.clientWidth"), 0)
	equal(b.t, name+": tables that scroll sideways on a phone", b.number("[...document.querySelectorAll('.table')].filter(t => t.scrollWidth > t.clientWidth).length"), 0)
	b.save(name+"-narrow", "light")
	b.do(chromedp.EmulateViewport(wideScreen, 700))
	b.save(name+"-dark", "dark")
	b.save(name+"-light", "light")
}

func (b browser) save(name, scheme string) {
	b.t.Helper()
	if *screenshotDir == "" {
		return
	}
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features})
	check(b.t, err)
	image, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
	check(b.t, err)
	writeFile(b.t, filepath.Join(*screenshotDir, name+".png"), string(image))
}

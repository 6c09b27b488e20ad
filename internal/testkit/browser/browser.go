// Package browser lets a test use a page in headless Chromium, through the DevTools protocol on a pair of pipes.
package browser

import (
	"bufio"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// Browser is a Chromium with one tab.
type Browser struct {
	commands *os.File
	replies  *os.File
	reader   *bufio.Reader
	session  string
	lastID   int
	isLoaded bool
	problems []string
}

// Tab is the browser in the hands of one test.
type Tab struct {
	*Browser
	t *testing.T
}

type object = map[string]any

// Start runs Chromium until the test ends.
func Start(t *testing.T) *Browser {
	t.Helper()
	cmd := exec.Command("chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync",
		"--remote-debugging-pipe", "--window-size=1400,1000", "--user-data-dir="+t.TempDir())
	if os.Geteuid() == 0 {
		cmd.Args = append(cmd.Args, "--no-sandbox") // without which it refuses to run as root
	}
	its, commands, err := os.Pipe()
	require.NoError(t, err)
	replies, itsReplies, err := os.Pipe()
	require.NoError(t, err)
	var log strings.Builder
	// Its helper processes inherit the log, so Wait also waits until they have left the profile alone.
	cmd.ExtraFiles, cmd.Stderr, cmd.WaitDelay = []*os.File{its, itsReplies}, &log, time.Minute
	require.NoError(t, cmd.Start(), "make test installs chromium")
	_, _ = its.Close(), itsReplies.Close()
	t.Cleanup(func() {
		_ = commands.Close() // which tells it to quit
		stuck := time.AfterFunc(time.Minute, func() { _ = cmd.Process.Kill() })
		if err := cmd.Wait(); err != nil {
			t.Logf("chromium: %v\n%s", err, &log)
		}
		stuck.Stop()
		_ = replies.Close()
	})
	tab := Tab{&Browser{commands: commands, replies: replies, reader: bufio.NewReader(replies)}, t}
	target := tab.Call("Target.createTarget", object{"url": "about:blank"})["targetId"]
	tab.session = tab.Call("Target.attachToTarget", object{"targetId": target, "flatten": true})["sessionId"].(string)
	for _, domain := range []string{"Page", "Runtime", "Log"} {
		tab.Call(domain+".enable", nil)
	}
	return tab.Browser
}

// Open shows a file with that name and text. The test fails if the page throws, or logs a refused request.
func (b *Browser) Open(t *testing.T, name, text string) Tab {
	t.Helper()
	path, tab := filepath.Join(t.TempDir(), name), Tab{b, t}
	require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
	b.isLoaded, b.problems = false, nil
	tab.Call("Page.navigate", object{"url": "file://" + path})
	for !b.isLoaded {
		tab.receive()
	}
	t.Cleanup(func() { require.Empty(t, b.problems) })
	return tab
}

type message struct {
	ID            int
	Method        string
	Result, Error object
}

func (tab Tab) receive() (m message) {
	tab.t.Helper()
	require.NoError(tab.t, tab.replies.SetReadDeadline(time.Now().Add(5*time.Minute)))
	data, err := tab.reader.ReadBytes(0)
	require.NoError(tab.t, err)
	require.NoError(tab.t, json.Unmarshal(data[:len(data)-1], &m))
	switch m.Method {
	case "Page.loadEventFired":
		tab.isLoaded = true
	case "Runtime.exceptionThrown", "Log.entryAdded":
		tab.problems = append(tab.problems, string(data))
	}
	return m
}

// Call runs a method of the protocol.
func (tab Tab) Call(method string, params map[string]any) map[string]any {
	tab.t.Helper()
	tab.lastID++
	data, err := json.Marshal(struct {
		ID      int    `json:"id"`
		Method  string `json:"method"`
		Params  object `json:"params,omitempty"`
		Session string `json:"sessionId,omitempty"`
	}{tab.lastID, method, params, tab.session})
	require.NoError(tab.t, err)
	_, err = tab.commands.Write(append(data, 0))
	require.NoError(tab.t, err)
	for {
		if m := tab.receive(); m.ID == tab.lastID {
			require.Nil(tab.t, m.Error, method)
			return m.Result
		}
	}
}

// Eval returns the value of a JavaScript expression, as encoding/json reads it.
func (tab Tab) Eval(expression string) any {
	tab.t.Helper()
	reply := tab.Call("Runtime.evaluate", object{"expression": expression, "returnByValue": true, "awaitPromise": true})
	require.Nil(tab.t, reply["exceptionDetails"], expression)
	return reply["result"].(object)["value"]
}

// Texts returns the words in each element that a CSS selector matches.
func (tab Tab) Texts(selector string) []string {
	tab.t.Helper()
	quoted, _ := json.Marshal(selector) // a string always can be
	var texts []string
	for _, text := range tab.Eval(`[...document.querySelectorAll(` + string(quoted) + `)].map(e => e.innerText ?? e.textContent)`).([]any) {
		texts = append(texts, strings.Join(strings.Fields(text.(string)), " "))
	}
	return texts
}

// Press types keys, such as "x", "Enter" or "Shift+ArrowLeft".
func (tab Tab) Press(keys ...string) {
	tab.t.Helper()
	for _, key := range keys {
		key, isShifted := strings.CutPrefix(key, "Shift+")
		event := object{"type": "keyDown", "key": key}
		if isShifted {
			event["modifiers"] = 8
		}
		if len(key) == 1 {
			event["text"] = key
		}
		tab.Call("Input.dispatchKeyEvent", event)
	}
}

// Drag presses the left button at one point of the window and releases it at another. At the same point, that is a click.
func (tab Tab) Drag(fromX, toX, y float64) {
	tab.t.Helper()
	for i, kind := range []string{"mousePressed", "mouseMoved", "mouseReleased"} {
		tab.Call("Input.dispatchMouseEvent", object{"type": kind, "x": []float64{fromX, toX, toX}[i], "y": y, "button": "left", "clickCount": 1})
	}
}

package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
	"github.com/mapgraph-opa/mapgraph-opa/internal/base/settings"
	"github.com/mapgraph-opa/mapgraph-opa/internal/study/experiment"
	"github.com/mapgraph-opa/mapgraph-opa/internal/study/llm"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// A study allocates much and keeps little, so collecting less often saves much time.
const experimentGCPercent = 400

func init() { commands = append(commands, experimentCommand) }

type experimentFlags struct {
	tasks             experiment.Tasks
	policy            policy.Files
	format            *outputFormat
	methods, models   []string
	writeTasks, chart string
	llmURL, llmCache  string
	parallel          int
}

func experimentCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "experiment",
		Short: "Run the paper's evaluation, or score a policy of your own",
		Long: "Play the paper's 2,700 tasks, regenerated, and a harder set through the engine, under seven\n" +
			"baselines, three profiles and six ablations. It takes some minutes. With -b, -d or --profile your\n" +
			"own policy is scored too, as the method \"custom\". Agents are scripted unless --llm-url is given.",
		Example: examples("experiment --subset 540",
			"experiment --methods default -b my-policy/",
			"experiment --llm-url http://localhost:11434/v1 --llm-model qwen2.5:7b --llm-cache replies/"),
		Args: cobra.NoArgs,
	}
	f := &experimentFlags{format: addFormatFlag(command)}
	flags := command.Flags()
	addPolicyFlags(command, &f.policy)
	flags.Lookup("bundle").Usage = "bundle archive or folder, to score as a further method"
	flags.Int64Var(&f.tasks.Seed, "seed", 42, "seed of the generated tasks and of the bootstrap")
	flags.StringVar(&f.tasks.Dir, "tasks", "", "folder of task files, in place of the generated ones")
	flags.IntVar(&f.tasks.Subset, "subset", 0, "take a stratified subset of so many tasks from each set; 540 is the paper's")
	flags.BoolVar(&f.tasks.NoHard, "no-hard", false, "leave out the hard set")
	flags.StringSliceVar(&f.methods, "methods", nil, "run only some of: "+strings.Join(experiment.MethodNames(), ", "))
	flags.StringVar(&f.writeTasks, "write-tasks", "", "write the tasks to main/ and hard/ in this folder, and run nothing")
	flags.StringVar(&f.chart, "chart", "", "write an SVG chart to this file")
	flags.StringVar(&f.llmURL, "llm-url", "", "base URL of an OpenAI-compatible endpoint; its key is read from OPENAI_API_KEY")
	flags.StringArrayVar(&f.models, "llm-model", nil, "model that plays the roles (repeatable)")
	flags.StringVar(&f.llmCache, "llm-cache", "", "folder that keeps the model's replies, so that a run can be resumed")
	flags.IntVar(&f.parallel, "parallel", runtime.GOMAXPROCS(0), "how many tasks are in play at once")
	command.RunE = func(c *cobra.Command, _ []string) error { return f.run(c) }
	return command
}

func (f *experimentFlags) check() error {
	switch {
	case f.tasks.Subset < 0:
		return errors.New("--subset must be 1 or more, or 0 for all tasks")
	case f.parallel < 1:
		return errors.New("--parallel must be 1 or more")
	case (f.llmURL == "") != (len(f.models) == 0):
		return errors.New("--llm-url and --llm-model go together")
	case f.llmURL == "" && f.llmCache != "":
		return errors.New("--llm-cache needs --llm-url")
	}
	if _, err := os.Stat(filepath.Dir(f.chart)); err != nil {
		return fmt.Errorf("--chart: %w", err)
	}
	return nil
}

func (f *experimentFlags) run(c *cobra.Command) (err error) {
	if err := f.check(); err != nil {
		return err
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(experimentGCPercent)
	}
	study := experiment.Study{Seed: f.tasks.Seed, Parallel: f.parallel}
	study.Cases, study.Hard, err = f.tasks.Load()
	if err != nil {
		return err
	}
	if f.writeTasks != "" {
		if err := experiment.WriteTasks(filepath.Join(f.writeTasks, "main"), study.Cases); err != nil {
			return err
		}
		return experiment.WriteTasks(filepath.Join(f.writeTasks, "hard"), study.Hard)
	}
	study.Methods, err = f.compileMethods(c)
	if err != nil {
		return err
	}
	for _, model := range f.models {
		backbone, openErr := llm.Open(llm.Config{URL: f.llmURL, Model: model, APIKey: os.Getenv("OPENAI_API_KEY"), CacheDir: f.llmCache})
		if openErr != nil {
			return openErr
		}
		study.Backbones = append(study.Backbones, experiment.Backbone{Name: model, Agent: backbone.Agent})
	}
	if len(f.models) == 0 {
		study.Backbones = []experiment.Backbone{experiment.Scripted}
	}
	return f.runStudy(c, study)
}

func (f *experimentFlags) compileMethods(c *cobra.Command) ([]experiment.Method, error) {
	methods, err := experiment.Methods(c.Context(), f.methods)
	if err != nil || f.policy.Profile == "" && f.policy.Bundle == "" && len(f.policy.Data) == 0 {
		return methods, err
	}
	custom, err := experiment.Custom(c.Context(), f.policy)
	return append(methods, custom), err
}

func (f *experimentFlags) runStudy(c *cobra.Command, study experiment.Study) error {
	config, err := settings.Load(nil, nil)
	if err != nil {
		return err
	}
	if embedder, err := embedding.Open(c.Context(), config.Embedding, c.ErrOrStderr()); err != nil {
		say(c.ErrOrStderr(), "warning: searching by keywords alone, since the embedding model cannot be had: %v", err)
	} else {
		study.Embedder = embedder
	}
	bar := progressbar.NewOptions(study.Steps(), progressbar.OptionSetWriter(c.ErrOrStderr()), progressbar.OptionShowCount(),
		progressbar.OptionSetDescription("tasks"), progressbar.OptionThrottle(time.Second), progressbar.OptionClearOnFinish())
	study.Progress = func() { _ = bar.Add(1) } // A bar that cannot be drawn is no reason to stop.
	report, err := study.Run(c.Context())
	if err != nil {
		return errors.Join(err, bar.Clear())
	}
	err = f.format.show(c, report, func(w io.Writer) {
		for line := range strings.Lines(report.Table()) {
			say(w, "%s", strings.TrimSuffix(line, "\n"))
		}
	})
	if err != nil || f.chart == "" {
		return err
	}
	return os.WriteFile(f.chart, report.Chart(), 0o644)
}

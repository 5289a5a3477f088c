package plugin

import (
	"strconv"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// metrics are served with OPA's own. No label holds a name that a caller chose.
type metrics struct {
	registry  prometheus.Registerer
	decisions *prometheus.CounterVec
	causes    *prometheus.CounterVec
	filtered  *prometheus.CounterVec
	failures  *prometheus.CounterVec
	latency   *prometheus.HistogramVec
}

func newMetrics(registry prometheus.Registerer) *metrics {
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return prometheus.NewCounterVec(prometheus.CounterOpts{Namespace: Name, Name: name, Help: help}, labels)
	}
	m := &metrics{
		registry:  registry,
		decisions: counter("decisions_total", "Decisions of the gate. In shadow mode, what it would have decided.", "decision", "rule", "shadow"),
		causes:    counter("decision_causes_total", "Causes given in decisions.", "cause"),
		filtered:  counter("filtered_reads_total", "Memories that CanRead withheld.", "operation"),
		failures:  counter("failures_total", "Reads and decisions that ended in an error.", "operation", "code"),
		latency: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Namespace: Name, Name: "operation_duration_seconds", Help: "Time to answer a read or a decision, its commit included.",
			Buckets: prometheus.ExponentialBuckets(0.00025, 2, 16),
		}, []string{"operation"}),
	}
	for _, collector := range m.collectors() {
		// It fails only for a second plugin in one process, which then goes unmeasured.
		_ = registry.Register(collector)
	}
	return m
}

func (m *metrics) collectors() []prometheus.Collector {
	if m == nil || m.registry == nil {
		return nil
	}
	return []prometheus.Collector{m.decisions, m.causes, m.filtered, m.failures, m.latency}
}

func (m *metrics) unregister() {
	for _, collector := range m.collectors() {
		m.registry.Unregister(collector)
	}
}

func (m *metrics) observe(event memory.Event) {
	m.latency.WithLabelValues(event.Operation).Observe(event.Duration.Seconds())
	if event.Err != nil {
		m.failures.WithLabelValues(event.Operation, string(memory.CodeOf(event.Err))).Inc()
		return
	}
	decision, isDecision := event.Result.(memory.Decision)
	if !isDecision {
		m.filtered.WithLabelValues(event.Operation).Add(float64(event.Filtered))
		return
	}
	m.decisions.WithLabelValues(decision.Verdict(), strconv.Itoa(decision.Rule), strconv.FormatBool(decision.Shadow != nil)).Inc()
	for _, cause := range decision.Causes {
		m.causes.WithLabelValues(cause).Inc()
	}
}

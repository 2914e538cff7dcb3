#include "server/telemetry/metrics.h"

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

#include <limits>
#include <string>
#include <vector>

#include "server/telemetry/server_statistics.h"

namespace tarry::server {
namespace {

using prometheus::ClientMetric;
using prometheus::MetricFamily;
using prometheus::MetricType;

MetricFamily Gauge(const char* name, const char* help, double value) {
  ClientMetric metric;
  metric.gauge.value = value;
  return {name, help, MetricType::Gauge, {metric}};
}

MetricFamily Counter(const char* name, const char* help, double value) {
  ClientMetric metric;
  metric.counter.value = value;
  return {name, help, MetricType::Counter, {metric}};
}

MetricFamily RequestsByStatus(const Counters& counters) {
  MetricFamily family{"tarry_requests_total", "Finished requests.", MetricType::Counter};
  for (std::size_t status = 0; status < Counters::kStatuses; ++status) {
    ClientMetric& metric = family.metric.emplace_back();
    metric.label = {{"status", std::string(StatusName(static_cast<Status>(status)))}};
    metric.counter.value = counters.requests[status];
  }
  return family;
}

MetricFamily RequestDurations(const Counters& counters) {
  ClientMetric metric;
  ClientMetric::Histogram& histogram = metric.histogram;
  for (std::size_t bucket = 0; bucket < counters.requests_by_seconds.size(); ++bucket) {
    histogram.sample_count += counters.requests_by_seconds[bucket];
    histogram.bucket.push_back(
        {histogram.sample_count, bucket < Counters::kSecondsBounds.size()
                                     ? Counters::kSecondsBounds[bucket]
                                     : std::numeric_limits<double>::infinity()});
  }
  histogram.sample_sum = counters.request_seconds;
  return {"tarry_request_duration_seconds",
          "From a request's arrival to its outcome.",
          MetricType::Histogram,
          {metric}};
}

// The figures are read at each scrape, so that requests pay nothing for a registry.
std::vector<MetricFamily> Collect(const ServerStatistics& server) {
  const Counters& counters = server.counters;
  const SchedulerStatistics& tasks = server.scheduler;
  const HeapStatistics& heap = server.heap;
  return {
      Gauge("tarry_uptime_seconds", "Since the start.", util::Seconds(server.uptime)),
      Gauge("tarry_sessions", "Open sessions.", server.sessions),
      Counter("tarry_expired_sessions_total", "Closed for being idle.", counters.expired_sessions),
      Counter("tarry_saves_total", "Images written and synced.", counters.saves),
      Counter("tarry_failed_saves_total", "Images that could not be.", counters.failed_saves),
      Counter("tarry_loads_total", "Sessions loaded from their images.", counters.loads),
      Counter("tarry_rollbacks_total", "Loads that may have lost requests.", counters.rollbacks),
      Gauge("tarry_active_requests", "Running, waiting or queued.", server.active_requests),
      RequestsByStatus(counters),
      RequestDurations(counters),
      Counter("tarry_procedure_calls_total", "Requests made by Call.", counters.procedure_calls),
      Counter("tarry_callbacks_total", "Calls of clients' functions.", counters.callbacks),
      Counter("tarry_data_in_bytes_total", "Bindings, arguments and replies.",
              counters.data_in_bytes),
      Counter("tarry_data_out_bytes_total", "Values as data, and arguments of callbacks.",
              counters.data_out_bytes),
      Counter("tarry_refused_calls_total", "Calls turned down.", counters.refused_calls),
      Gauge("tarry_workers", "Threads that run requests.", tasks.workers),
      Gauge("tarry_running_tasks", "On a thread now.", tasks.running),
      Gauge("tarry_runnable_tasks", "Waiting for a worker.", tasks.runnable),
      Counter("tarry_slices_total", "Time slices given.", tasks.slices),
      Counter("tarry_slice_overruns_total", "Slices that could not yield.", tasks.overruns),
      Gauge("tarry_heap_limit_bytes", "The bound on the shared heap.", heap.limit_bytes),
      Gauge("tarry_heap_used_bytes", "In use in the shared heap.", heap.used_bytes),
      Counter("tarry_allocated_bytes_total", "By finished requests.", counters.allocated_bytes),
      Counter("tarry_evicted_bytes_total", "Of those, put in the heap.", counters.evicted_bytes),
      Counter("tarry_evictions_total", "Of allocation stacks.", heap.evictions),
      Counter("tarry_collections_total", "Of one session each.", heap.collections),
      Counter("tarry_parallel_marks_total", "Marks shared by markers.", heap.parallel_marks),
      Counter("tarry_lazily_swept_blocks_total", "Blocks reused.", heap.lazily_swept_blocks),
      Counter("tarry_gc_seconds_total", "Spent by finished requests.", counters.gc_seconds),
      Counter("tarry_heap_lock_wait_seconds_total", "Spent waiting for the heap's lock.",
              heap.lock_wait_seconds),
  };
}

}  // namespace

std::string MetricsText(const ServerStatistics& server) {
  return prometheus::TextSerializer().Serialize(Collect(server));
}

}  // namespace tarry::server

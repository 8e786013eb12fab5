#include "report.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "descriptor.hpp"
#include "hunch/io/text/numbers.hpp"

namespace hunch::driver {
namespace {

using detail::counted;
using detail::printable;
using detail::rounded_text;

std::string padded(const std::string& text, std::size_t width, bool right = false) {
  const std::string gap(width - std::min(width, text.size()), ' ');
  return right ? gap + text : text + gap;
}

std::string labelled(const std::string& label, const std::string& text) {
  return padded(label, 11) + text + "\n";
}

std::string figure(double value) {
  if (value != std::trunc(value) || std::abs(value) >= 0x1p53) return rounded_text(value, 6);
  return std::to_string(static_cast<std::int64_t>(value));
}

std::string megabytes(std::uint64_t bytes) {
  const double size = static_cast<double>(bytes) / 1e6;
  return (size < 1000 ? rounded_text(size) : figure(std::round(size))) + " MB";
}

/// Never below the true bound.
std::string bound_text(double bound) {
  std::string text = rounded_text(bound);
  if (detail::parse_number<double>(text).value_or(bound) >= bound) return text;
  return rounded_text(bound + (0.5 * std::pow(10, std::floor(std::log10(bound)) - 2)));
}

std::string metric_text(const std::string& metric) {
  if (metric == "l1") return "L1";
  return metric == "relative_l1" ? "relative L1" : metric;
}

std::string brief(const Guarantee& guarantee) {
  const bool bounded =
      guarantee.kind != Guarantee::Kind::exact && guarantee.kind != Guarantee::Kind::none;
  return to_string(guarantee.kind) + (bounded ? " " + bound_text(guarantee.bound) : "");
}

std::string measures_text(const std::vector<Measure>& measures) {
  std::string text;
  for (const Measure& measure : measures) {
    std::string name = measure.name;
    std::ranges::replace(name, '_', ' ');
    if (!text.empty()) text += ", ";
    text += name + " " + figure(measure.value);
  }
  return text;
}

double speedup(const Report& report, const Check& check) {
  return check.accurate_seconds / std::max(report.stats.seconds.run(), 1e-9);
}

Record seconds_record(const Report& report) {
  const Seconds& seconds = report.stats.seconds;
  return Record()
      .add("load", report.load_seconds)
      .add("prepare", seconds.prepare)
      .add("compute", seconds.compute)
      .add("finish", seconds.finish)
      .add("run", seconds.run());
}

/// A long one is shown by its two ends.
std::string path_line(const std::vector<std::string>& path) {
  constexpr std::size_t end = 8;
  std::string text;
  for (std::size_t at = 0; at < path.size(); ++at) {
    if (path.size() > 3 * end && at == end) {
      text += " (" + std::to_string(path.size() - (2 * end)) + " more; -o and --json have all)";
      at = path.size() - end;
    }
    text += (at == 0 ? "" : " ") + printable(path[at]);
  }
  return labelled("path", path.empty() ? "none" : text);
}

std::string top_lines(const Report& report) {
  if (report.top.empty()) return "";
  std::size_t width = 0;
  for (const Ranked& entry : report.top) width = std::max(width, printable(entry.name).size());
  std::string text = labelled(
      "top " + std::to_string(report.top.size()),
      std::to_string(report.certain) + " of " + std::to_string(report.top.size()) + " certain");
  for (std::size_t place = 0; place < report.top.size(); ++place) {
    text += padded(std::to_string(place + 1), 9, true) + "  " +
            padded(printable(report.top[place].name), width) + "  " +
            rounded_text(report.top[place].score, 8) + "\n";
  }
  return text;
}

}  // namespace

std::string promise(const std::string& kernel, const Guarantee& guarantee) {
  const std::string bound = bound_text(guarantee.bound);
  switch (guarantee.kind) {
    case Guarantee::Kind::certified:
      return "certified: " + metric_text(guarantee.metric) + " error at most " + bound;
    case Guarantee::Kind::probabilistic:
      return "probabilistic: " + find_kernel(kernel).claim + " " + bound + ", with probability " +
             figure(guarantee.confidence);
    case Guarantee::Kind::residual:
      if (const std::string& claim = find_kernel(kernel).claim; !claim.empty())
        return "residual: " + claim + " " + bound + "; this bounds no error";
      return "residual: one more round would change it by " + bound + " (" + guarantee.metric +
             "); this bounds no error";
    default:
      return to_string(guarantee.kind);
  }
}

std::string trace_line(const Progress& now) {
  return std::to_string(now.round) + "\t" + std::to_string(now.edges_visited) + "\t" +
         detail::number_text(now.seconds) + "\t" + detail::number_text(now.measure) + "\n";
}

std::string progress_text(const std::string& kernel, const Progress& now) {
  return kernel + ": round " + std::to_string(now.round) + ", " +
         (now.seconds_left ? "about " + duration(std::ceil(*now.seconds_left + 1e-3)) + " left"
                           : rounded_text(now.measure) + " to go");
}

std::string describe(const GraphFacts& graph) {
  return std::to_string(graph.vertices) + (graph.vertices == 1 ? " vertex, " : " vertices, ") +
         counted(graph.edges, "edge") + (graph.directed ? ", directed" : ", undirected") +
         (graph.weighted ? ", weighted" : "");
}

std::string note_lines(const std::vector<std::string>& notes) {
  std::string text;
  for (const std::string& note : notes) text += labelled("note", printable(note));
  return text;
}

std::string duration(double seconds) {
  if (seconds >= 1000) return figure(std::round(seconds)) + " s";
  return seconds < 0.9995 ? rounded_text(std::round(1e6 * seconds) / 1e3) + " ms"
                          : rounded_text(seconds) + " s";
}

Record record_of(const GraphFacts& graph) {
  return Record()
      .add("vertices", graph.vertices)
      .add("edges", graph.edges)
      .add("directed", graph.directed)
      .add("weighted", graph.weighted);
}

Record record_of(const std::string& kernel, const Report& report) {
  const Stats& stats = report.stats;
  Record guarantee = Record()
                         .add("kind", std::string(to_string(report.guarantee.kind)))
                         .add("metric", report.guarantee.metric)
                         .add("bound", report.guarantee.bound);
  if (report.guarantee.kind == Guarantee::Kind::probabilistic)
    guarantee.add("confidence", report.guarantee.confidence);
  Record record;
  record.add("kernel", kernel)
      .add("method", stats.method)
      .add("threads", stats.threads)
      .add("graph", record_of(report.graph));
  record.add("converged", report.converged)
      .add("rounds", stats.rounds)
      .add("edges_visited", stats.edges_visited);
  record.add("guarantee", guarantee).add("seconds", seconds_record(report));
  if (report.spread) {
    record.add("ranks", report.spread->ranks)
        .add("peak_bytes", report.spread->peak_bytes)
        .add("bytes_sent", report.spread->bytes_sent);
  }
  if (stats.reduced)
    record.add(
        "reduced",
        Record().add("vertices", stats.reduced->vertices).add("edges", stats.reduced->edges));
  if (stats.tasks)
    record.add("tasks",
               Record().add("total", stats.tasks->total).add("wasted", stats.tasks->wasted));
  for (const Measure& finding : report.findings) record.add(finding.name, finding.value);
  if (report.path) record.add("path", *report.path);
  if (!report.top.empty()) {
    std::vector<Record> entries;
    entries.reserve(report.top.size());
    for (const Ranked& entry : report.top)
      entries.push_back(Record().add("vertex", entry.name).add("value", entry.score));
    record.add("top", Record()
                          .add("k", report.top.size())
                          .add("certain", report.certain)
                          .add("vertices", entries));
  }
  if (report.check) {
    Record check = Record().add("error", report.check->accuracy.error);
    for (const Measure& measure : report.check->accuracy.measures)
      check.add(measure.name, measure.value);
    record.add("check", check.add("seconds", report.check->accurate_seconds)
                            .add("speedup", speedup(report, *report.check)));
  }
  if (!stats.reason.empty()) record.add("reason", stats.reason);
  std::vector<std::string> notes = report.graph.notes;
  notes.insert(notes.end(), stats.notes.begin(), stats.notes.end());
  return record.add("notes", notes);
}

std::string summary(const std::string& kernel, const Report& report, bool explain) {
  const Stats& stats = report.stats;
  std::string text = labelled("graph", describe(report.graph)) + note_lines(report.graph.notes);
  text += labelled("method", kernel + " by " + stats.method + ", on " +
                                 counted(static_cast<std::uint64_t>(stats.threads), "thread"));
  if (explain) text += labelled("why", stats.reason.empty() ? "it was asked for" : stats.reason);
  if (stats.reduced)
    text += labelled("reduced", std::to_string(stats.reduced->vertices) + " vertices, " +
                                    counted(stats.reduced->edges, "edge"));
  if (!report.findings.empty()) text += labelled("answer", measures_text(report.findings));
  if (report.path) text += path_line(*report.path);
  text += labelled("guarantee", promise(kernel, report.guarantee) +
                                    (report.converged ? "" : "; stopped before the goal was met"));
  text += top_lines(report) + note_lines(stats.notes);
  text += labelled("work", counted(stats.rounds, "round") + ", " +
                               counted(stats.edges_visited, "edge visit") +
                               (stats.tasks ? ", " + counted(stats.tasks->total, "task") + " (" +
                                                  std::to_string(stats.tasks->wasted) + " wasted)"
                                            : ""));
  if (report.spread) {
    text += labelled("ranks", std::to_string(report.spread->ranks) + "; sent " +
                                  megabytes(report.spread->bytes_sent) + "; the largest took " +
                                  megabytes(report.spread->peak_bytes));
  }
  text += labelled(
      "time", "load " + duration(report.load_seconds) + "; run " + duration(stats.seconds.run()) +
                  " = prepare " + duration(stats.seconds.prepare) + " + compute " +
                  duration(stats.seconds.compute) + " + finish " + duration(stats.seconds.finish));
  if (report.check) {
    text += labelled("check", measures_text(report.check->accuracy.measures) + "; " +
                                  rounded_text(speedup(report, *report.check)) +
                                  " times as fast as the accurate run");
  }
  return text;
}

std::string query_line(const std::string& kernel, const Report& report, const Query& query,
                       bool json) {
  const BatchReport& updates = query.updates;
  if (json) {
    const Record changed = Record()
                               .add("inserted", updates.inserted)
                               .add("removed", updates.removed)
                               .add("reweighed", updates.reweighed)
                               .add("ignored", updates.ignored)
                               .add("new_vertices", updates.new_vertices)
                               .add("seconds", query.update_seconds);
    return record_of(kernel, report)
        .add("batch", query.batch)
        .add("updates", changed)
        .add("drift", query.drift)
        .add("initial_seconds", query.initial_seconds)
        .json();
  }
  std::string text = "batch " + std::to_string(query.batch) + ": +" +
                     std::to_string(updates.inserted) + " -" + std::to_string(updates.removed) +
                     " (" + std::to_string(updates.reweighed) + " reweighed, " +
                     std::to_string(updates.ignored) + " ignored); " + describe(report.graph) +
                     "; " + report.stats.method + ", " + brief(report.guarantee) + ", " +
                     duration(report.stats.seconds.run());
  if (!report.findings.empty()) text += "; " + measures_text(report.findings);
  std::vector<std::string> names(report.top.size());
  std::ranges::transform(report.top, names.begin(), &Ranked::name);
  if (!names.empty()) text += "; top " + detail::listed(names);
  if (report.check) text += "; " + measures_text(report.check->accuracy.measures);
  for (const std::string& note : report.stats.notes) text += "; " + printable(note);
  return text + "\n";
}

std::string comparison_table(const std::vector<Comparison>& rows, EdgeIndex arcs) {
  const auto line = [](const std::vector<std::string>& cells) {
    return padded(cells[0], 2) + padded(cells[1], 9, true) + padded(cells[2], 10, true) +
           padded(cells[3], 9, true) + padded(cells[4], 11, true) + "  " + padded(cells[5], 24) +
           cells[6] + "\n";
  };
  std::vector<Comparison> sorted = rows;
  std::ranges::sort(sorted, std::greater{}, &Comparison::speedup);
  std::string text = line({"", "time", "speed-up", "passes", "error", "guarantee", "flags"});
  for (const Comparison& row : sorted) {
    const double passes = static_cast<double>(row.stats.edges_visited) /
                          static_cast<double>(std::max<EdgeIndex>(1, arcs));
    text += line({row.pareto ? "*" : "", duration(row.stats.seconds.run()),
                  rounded_text(row.speedup, 3), rounded_text(passes, passes < 1000 ? 3 : 6),
                  rounded_text(row.accuracy.error, 2), brief(row.guarantee), row.flags});
  }
  return text +
         "* on the Pareto front. The speed-up is over the first exact run; passes are over the "
         "edges; the error is measured.\n";
}

}  // namespace hunch::driver

// One kernel on one graph, for Python: a run, a comparison or a stream.
#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "arrays.hpp"
#include "hunch/io/text/numbers.hpp"
#include "module.hpp"
#include "runner.hpp"
#include "worker.hpp"

namespace hunch::driver {
namespace {

nb::object array_of(const Items& items, const std::shared_ptr<void>& owner) {
  static_assert(sizeof(Edge) == 16, "Python reads these bytes as two ids and a double");
  if (items.kind == Kind::numbers)
    return to_numpy(std::span(static_cast<double*>(items.first), items.size), owner);
  if (items.kind != Kind::edges)
    return to_numpy(std::span(static_cast<std::uint32_t*>(items.first), items.size), owner);
  return to_numpy(std::span(static_cast<std::uint8_t*>(items.first), items.size * sizeof(Edge)),
                  owner);
}

nb::object object_of(const Record& record) {
  if (record.shape == Record::Shape::object) {
    nb::dict fields;
    for (std::size_t at = 0; at < record.keys.size(); ++at)
      fields[record.keys[at].c_str()] = object_of(record.items[at]);
    return fields;
  }
  if (record.shape == Record::Shape::list) {
    nb::list items;
    for (const Record& item : record.items) items.append(object_of(item));
    return items;
  }
  if (const auto* const flag = std::get_if<bool>(&record.value)) return nb::cast(*flag);
  if (const auto* const count = std::get_if<std::uint64_t>(&record.value)) return nb::cast(*count);
  if (const auto* const number = std::get_if<double>(&record.value)) return nb::cast(*number);
  return to_text(detail::as_utf8(text_of(record.value)));
}

/// The keywords that run a comparison's row again.
Record options_of(const detail::Trial& trial) {
  Record options;
  options.add(trial.queue.empty() ? "method" : "queue",
              trial.queue.empty() ? trial.method : trial.queue);
  if (trial.error) options.add("error", *trial.error);
  if (trial.rounds) options.add("rounds", *trial.rounds);
  return options;
}

struct HeldReduction {
  std::shared_ptr<const Reduction> made;
};

/// Only one thread may use it at a time.
class PythonJob final : public Runner {
 public:
  PythonJob(const Request& request, Graph graph, bool shows_progress)
      : Runner(request), graph_(std::move(graph)), shows_progress_(shows_progress) {}

  const Graph& graph() override { return graph_; }

  void hold_ids(const std::string& keyword, const Array<std::uint32_t>& ids) {
    held_ids_["--" + keyword].assign(ids.data(), ids.data() + ids.size());
  }
  void hold_numbers(const std::string& keyword, const Array<double>& numbers) {
    held_numbers_["--" + keyword].assign(numbers.data(), numbers.data() + numbers.size());
  }

  void hold_reduction(const HeldReduction& held) { reduction_ = held.made; }

  HeldReduction reduce(const nb::callable& progress) {
    HeldReduction held;
    request_.command = Command::reduce;
    const auto work = [&] {
      start();
      if (plan_.reducers.size() != 1 || plan_.filter || plan_.order != detail::Order::automatic)
        throw UsageError("reduce needs the name of one reducer, such as hierarchy or vcombiner");
      ReduceContext context{kernel_->needs(), plan_.threads, plan_.seed};
      if (!pins_vertices()) context.needs.pinned.clear();
      context.interrupted = [this] { return cancelled_.load(); };
      held.made = plan_.reducers[0](kernel_->seen(graph_, plan_.threads), context);
    };
    run_on_worker(work, watch(progress));
    return held;
  }

  nb::object run_once(const nb::callable& progress) {
    Outcome outcome;
    run_on_worker(
        [&] {
          start();
          outcome = run([] {});
        },
        watch(progress));
    return to_python(std::move(outcome));
  }

  nb::tuple compare_methods(const nb::callable& progress) {
    std::vector<Comparison> rows;
    std::vector<detail::Trial> tried;
    run_on_worker(
        [&] {
          start();
          rows = compare(tried);
        },
        watch(progress));
    nb::list reports;
    for (std::size_t at = 0; at < rows.size(); ++at) {
      reports.append(object_of(record_of_row(rows[at], rows.front())
                                   .add("promise", promise(request_.kernel, rows[at].guarantee))
                                   .add("options", options_of(tried[at]))));
    }
    return nb::make_tuple(reports, comparison_table(rows, graph_.out().arc_count()));
  }

  void start_stream() {
    run_on_worker(
        [&] {
          start();
          follow();
        },
        {});
  }

  /// Fills `counts`, which is how the caller learns that a batch went in though Ctrl-C came too.
  void apply(const Array<std::uint8_t>& kinds, const Array<Vertex>& sources,
             const Array<Vertex>& targets, const Array<double>& weights,
             const Array<bool>& has_weight, const std::vector<nb::bytes>& new_names,
             const nb::ndarray<std::int64_t, nb::shape<5>, nb::device::cpu>& counts) {
    Batch batch;
    batch.updates.reserve(kinds.size());
    for (std::size_t at = 0; at < kinds.size(); ++at) {
      batch.updates.push_back({static_cast<Update::Kind>(kinds(at)), sources(at), targets(at),
                               has_weight(at) ? std::optional(weights(at)) : std::nullopt});
    }
    for (const nb::bytes& name : new_names) batch.new_names.emplace_back(view_of(name));
    const auto work = [&] {
      const BatchReport done = stream_->apply(batch);
      std::size_t at = 0;
      for (const EdgeIndex count : {done.inserted, done.removed, done.reweighed, done.ignored,
                                    EdgeIndex{done.new_vertices}})
        counts(at++) = static_cast<std::int64_t>(count);
    };
    run_on_worker(work, {});
  }

  nb::object query(const nb::callable& progress) {
    Outcome outcome;
    run_on_worker([&] { outcome = outcome_of(stream_->query()); }, watch(progress));
    outcome.report.graph.notes = notes_;
    return to_python(std::move(outcome));
  }

  nb::object changes(const nb::callable& progress) {
    Outcome outcome;
    const auto work = [&] {
      outcome = outcome_of(request_.check ? stream_->query() : stream_->refresh());
      const Changed changed = changes_in(outcome);
      outcome.result->answer = changed.owner;
      outcome.shown = {};
      outcome.shown.arrays = {{"vertices", changed.vertices}, {"values", changed.values}};
    };
    run_on_worker(work, watch(progress));
    outcome.report.graph.notes = notes_;
    return to_python(std::move(outcome));
  }

  Graph snapshot() {
    return on_worker([&] { return stream_->graph(); });
  }
  double drift() const { return stream_->drift(); }

 private:
  void start() {
    prepare();
    if (reduction_) detail::apply_made(plan_, reduction_);
    plan_.cancel = &cancelled_;
    if (shows_progress_) {
      plan_.progress = [this](const Progress& now) {
        const std::scoped_lock lock(mutex_);
        latest_ = now;
      };
    }
  }

  // The run only leaves word of its progress, so that it never waits for the GIL.
  Watch watch(const nb::callable& progress) {
    cancelled_ = false;
    return {&cancelled_, [this, &progress] {
              std::unique_lock lock(mutex_);
              const std::optional<Progress> now = std::exchange(latest_, std::nullopt);
              lock.unlock();
              if (!now) return;
              progress(now->round, now->edges_visited, now->seconds, now->measure,
                       now->seconds_left, progress_text(request_.kernel, *now));
            }};
  }

  nb::object to_python(Outcome given) const {
    // The arrays point into the answer, or into what is kept beside it.
    const auto owner = std::make_shared<Outcome>(std::move(given));
    const Outcome& outcome = *owner;
    Record findings;
    for (const Finding& finding : outcome.shown.findings) findings.add(finding.name, finding.value);
    nb::dict arrays;
    nb::list of_vertices;
    for (const Column& array : outcome.shown.arrays) {
      arrays[array.name.c_str()] = array_of(array.items, owner);
      if (array.items.kind == Kind::vertices) of_vertices.append(array.name);
    }
    arrays["top"] = array_of({outcome.result->top.vertices, Kind::vertices}, owner);
    nb::list classes;
    for (const std::string& name : class_names(0)) classes.append(to_text(name));
    const nb::object report =
        object_of(record_of(request_.kernel, outcome.report)
                      .add("promise", promise(request_.kernel, outcome.report.guarantee))
                      .add("findings", findings));
    return nb::make_tuple(report, arrays, of_vertices, classes);
  }

  Graph graph_;
  std::shared_ptr<const Reduction> reduction_;
  bool shows_progress_;
  std::atomic<bool> cancelled_{false};
  std::mutex mutex_;
  std::optional<Progress> latest_;
};

}  // namespace

void define_tasks(nb::module_& module) {
  nb::class_<HeldReduction>(module, "Reduction")
      .def_prop_ro("method",
                   [](const HeldReduction& held) { return detail::recipe_of(*held.made).method; })
      .def_prop_ro("failure", [](const HeldReduction& held) {
        const char* const failure = detail::recipe_of(*held.made).failure;
        return failure == nullptr ? "" : failure;
      });
  nb::class_<PythonJob>(module, "Task")
      .def(nb::init<const Request&, Graph, bool>())
      .def("note", [](PythonJob& job, const std::string& text) { job.note(text); })
      .def("hold_ids", &PythonJob::hold_ids)
      .def("hold_numbers", &PythonJob::hold_numbers)
      .def("hold_reduction", &PythonJob::hold_reduction)
      .def("reduce", &PythonJob::reduce)
      .def("run", &PythonJob::run_once)
      .def("compare", &PythonJob::compare_methods)
      .def("follow", &PythonJob::start_stream)
      .def("apply", &PythonJob::apply)
      .def("query", &PythonJob::query)
      .def("changes", &PythonJob::changes)
      .def("snapshot", &PythonJob::snapshot)
      .def("drift", &PythonJob::drift);
}

}  // namespace hunch::driver

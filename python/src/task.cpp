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
#include "goals.hpp"
#include "hunch/io/text/numbers.hpp"
#include "module.hpp"
#include "runner.hpp"
#include "worker.hpp"

namespace binding {
namespace {

nb::object array_of(std::span<hunch::Edge> edges, const std::shared_ptr<void>& owner) {
  static_assert(sizeof(hunch::Edge) == 16, "Python reads these bytes as two ids and a double");
  return to_numpy(std::span(reinterpret_cast<std::uint8_t*>(edges.data()), edges.size_bytes()),
                  owner);
}

template <hunch::detail::Number T>
nb::object array_of(std::span<T> items, const std::shared_ptr<void>& owner) {
  return to_numpy(items, owner);
}

std::optional<std::vector<double>> copy_of(const std::optional<Array<double>>& array) {
  if (!array) return std::nullopt;
  return std::vector(array->data(), array->data() + array->size());
}

/// Only one thread may use it at a time.
class Task final : public cli::Job {
 public:
  Task(const cli::Request& request, hunch::Graph graph,
       const std::optional<Array<hunch::Label>>& labels,
       const std::optional<Array<double>>& teleport, const std::optional<Array<double>>& priors,
       bool shows_progress)
      : Job(request, {labels_of(labels), copy_of(teleport), copy_of(priors)}),
        graph_(std::move(graph)),
        shows_progress_(shows_progress) {}

  const hunch::Graph& graph() override { return graph_; }

  nb::tuple run(const nb::callable& progress) {
    return to_python(on_worker([&] { return runner().run([] {}); }, watch(progress)));
  }

  nb::tuple compare(const nb::callable& progress) {
    const auto rows = on_worker([&] { return runner().compare(); }, watch(progress));
    nb::list reports;
    for (const hunch::Comparison& row : rows) {
      reports.append(nb::make_tuple(comparison_json(row, rows.front()).text(),
                                    cli::promise(request_.kernel, row.guarantee)));
    }
    return nb::make_tuple(reports, cli::comparison_table(rows, graph_.out().arc_count()));
  }

  void follow() {
    follower_ = on_worker([&] { return runner().follow(); });
  }

  /// Fills `counts`, which is how the caller learns that a batch went in though Ctrl-C came too.
  void apply(const Array<std::uint8_t>& kinds, const Array<hunch::Vertex>& sources,
             const Array<hunch::Vertex>& targets, const Array<double>& weights,
             const Array<bool>& has_weight, const std::vector<nb::bytes>& new_names,
             const nb::ndarray<std::int64_t, nb::shape<5>, nb::device::cpu>& counts) {
    hunch::Batch batch;
    batch.updates.reserve(kinds.size());
    for (std::size_t at = 0; at < kinds.size(); ++at) {
      batch.updates.push_back({static_cast<hunch::Update::Kind>(kinds(at)), sources(at),
                               targets(at),
                               has_weight(at) ? std::optional(weights(at)) : std::nullopt});
    }
    for (const nb::bytes& name : new_names) batch.new_names.emplace_back(view_of(name));
    const auto work = [&] {
      const hunch::BatchReport done = follower_->apply(batch);
      std::size_t at = 0;
      for (const hunch::EdgeIndex count : {done.inserted, done.removed, done.reweighed,
                                           done.ignored, hunch::EdgeIndex{done.new_vertices}})
        counts(at++) = static_cast<std::int64_t>(count);
    };
    run_on_worker(work, {});
  }

  nb::tuple query(const nb::callable& progress) {
    const auto work = [&] {
      follower_->query();
      cli::Outcome outcome = follower_->outcome();
      outcome.report.graph.notes = notes_;
      return outcome;
    };
    return to_python(on_worker(work, watch(progress)));
  }

  hunch::Graph snapshot() {
    return on_worker([&] { return follower_->snapshot().graph(); });
  }
  double drift() const { return follower_->drift(); }

 private:
  static std::optional<cli::LabelFile> labels_of(const std::optional<Array<hunch::Label>>& labels) {
    if (!labels) return std::nullopt;
    return cli::LabelFile{{labels->data(), labels->data() + labels->size()}, {}, {}};
  }

  // Python knows the names, and gives each vertex by its number.
  std::optional<hunch::Vertex> find(const std::string& number) override {
    return hunch::detail::parse_number<hunch::Vertex>(number);
  }

  cli::Runner& runner() {
    runner_ = cli::runner_of(*this);
    plan_.cancel = &cancelled_;
    if (shows_progress_) {
      plan_.progress = [this](const hunch::Progress& now) {
        const std::scoped_lock lock(mutex_);
        latest_ = now;
      };
    }
    return *runner_;
  }

  // The run only leaves word of its progress, so that it never waits for the GIL.
  Watch watch(const nb::callable& progress) {
    cancelled_ = false;
    return {&cancelled_, [this, &progress] {
              std::unique_lock lock(mutex_);
              const std::optional<hunch::Progress> now = std::exchange(latest_, std::nullopt);
              lock.unlock();
              if (!now) return;
              progress(now->round, now->edges_visited, now->seconds, now->measure,
                       now->seconds_left, cli::progress_text(request_.kernel, *now));
            }};
  }

  nb::tuple to_python(const cli::Outcome& outcome) const {
    nb::dict arrays;
    for (const cli::AnswerArray& array : outcome.arrays) {
      arrays[array.name] =
          std::visit([&](auto items) { return array_of(items, outcome.owner); }, array.items);
    }
    nb::list classes;
    for (const std::string& name : class_names(0)) classes.append(to_text(name));
    return nb::make_tuple(cli::to_json(request_.kernel, outcome.report).text(),
                          cli::promise(request_.kernel, outcome.report.guarantee), arrays, classes);
  }

  hunch::Graph graph_;
  bool shows_progress_;
  std::atomic<bool> cancelled_{false};
  std::mutex mutex_;
  std::optional<hunch::Progress> latest_;
  std::unique_ptr<cli::Runner> runner_;
  std::unique_ptr<cli::Follower> follower_;
};

}  // namespace

void define_tasks(nb::module_& module) {
  using Numbers = const std::optional<Array<double>>&;
  nb::class_<Task>(module, "Task")
      .def(nb::init<const cli::Request&, hunch::Graph, const std::optional<Array<hunch::Label>>&,
                    Numbers, Numbers, bool>(),
           nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg())
      .def("run", &Task::run)
      .def("compare", &Task::compare)
      .def("follow", &Task::follow)
      .def("apply", &Task::apply)
      .def("query", &Task::query)
      .def("snapshot", &Task::snapshot)
      .def("drift", &Task::drift);
}

}  // namespace binding

// One command of the program: it loads the graph, runs, and prints or saves what was found.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runner.hpp"
#include "terminal.hpp"

namespace hunch::driver {

class ProgramJob final : public Runner {
 public:
  explicit ProgramJob(Request request);

  /// Loads it at the first call.
  const Graph& graph() override;
  void carry_out();

 private:
  void info();
  void convert();
  void run_once();
  void stream();
  void reduce();

  /// Lets Ctrl-C stop the runs, and their progress show.
  void watch_runs();
  void show(Report report, const Query& query);
  void compare_methods();
  void save(const Table& table, const Graph& graph);
  void say(const std::string& text);

  ProgressLine progress_;
  std::optional<Graph> graph_;
  std::string trace_;
  std::vector<std::string> update_notes_;
  std::size_t notes_shown_ = 0;
};

}  // namespace hunch::driver

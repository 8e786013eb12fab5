// One command of the program: it loads the graph, runs, and prints or saves what was found.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "job.hpp"
#include "runner.hpp"
#include "terminal.hpp"

namespace cli {

class ProgramJob final : public Job {
 public:
  explicit ProgramJob(Request request);

  /// Loads it at the first call.
  const hunch::Graph& graph() override;
  void carry_out();

 private:
  void info();
  void convert();
  void run(Runner& runner);
  void stream(Runner& runner);
  void reduce(const hunch::Graph& seen, hunch::Needs needs);

  /// Lets Ctrl-C stop the runs, and their progress show.
  void watch_runs();
  void show(const Report& report, const Query& query);
  void show(const std::vector<hunch::Comparison>& rows);
  void save(const Table& table, const hunch::Graph& graph);
  void say(const std::string& text);

  ProgressLine progress_;
  std::optional<hunch::Graph> graph_;
  std::string trace_;
  std::vector<std::string> update_notes_;
  std::size_t notes_shown_ = 0;
};

}  // namespace cli

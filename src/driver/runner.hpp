// A kernel that is ready to run, behind an interface that no longer depends on which it is.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <variant>
#include <vector>

#include "job.hpp"

namespace cli {

/// One of an answer's arrays, under its name in the library.
struct AnswerArray {
  const char* name;
  std::variant<std::span<double>, std::span<std::uint32_t>, std::span<hunch::Edge>> items;
};

struct Outcome {
  Report report;
  /// The rows of the result file. They last as long as this function.
  std::function<Table()> table;
  /// They last as long as `owner`.
  std::vector<AnswerArray> arrays;
  std::shared_ptr<void> owner;
};

/// A kernel's answers on a graph that changes.
class Follower {
 public:
  virtual ~Follower() = default;

  virtual hunch::BatchReport apply(const hunch::Batch& batch) = 0;
  virtual void query() = 0;
  /// Of the last query.
  virtual Outcome outcome() = 0;
  virtual hunch::Snapshot snapshot() const = 0;
  virtual double drift() const = 0;
};

/// It must not outlive its job, nor a follower its runner.
class Runner {
 public:
  virtual ~Runner() = default;

  /// Calls before_each() ahead of each of the runs that --repeat asks for.
  virtual Outcome run(const std::function<void()>& before_each) = 0;
  virtual std::vector<hunch::Comparison> compare() = 0;
  virtual std::unique_ptr<Follower> follow() = 0;
  /// What a reducer is given.
  virtual hunch::Needs needs() const = 0;
  virtual hunch::Graph seen_graph() const = 0;
};

/// Checks the job's options, makes its kernel, and checks the graph against that.
std::unique_ptr<Runner> runner_of(Job& job);

}  // namespace cli

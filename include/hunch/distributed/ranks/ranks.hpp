// The ranks of one communicator: the sums that they share, and how they fail together.
//
// Every collective step opens with a meeting. A rank that throws unwinds to guarded() and joins the
// next meeting from there, wherever the others are. So no rank is ever left waiting.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>
#include <exception>
#include <functional>
#include <map>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <thread>
#include <vector>

#include "hunch/core/parallel.hpp"
#include "hunch/distributed/ranks/petsc.hpp"

namespace hunch::detail::mpi {

/// Why a run should end.
struct Stop {
  bool cancelled = false;
  bool late = false;

  operator bool() const { return cancelled || late; }
};

/// A rank's share of a machine with so many `cores`, or of its container's quota if that is less.
inline std::size_t share_of_processors(std::size_t cores, const Limits& limits, int ranks) {
  return std::max<std::size_t>(
      1, std::min<std::uint64_t>(cores, limits.processors) / static_cast<std::uint64_t>(ranks));
}

class Ranks {
 public:
  explicit Ranks(MPI_Comm communicator) {
    if (!petsc_runs())
      throw UsageError("PETSc is not running; keep a hunch::distributed::Session, or start it");
    require(PetscCommDuplicate(communicator, &communicator_, nullptr));
    MPI_Comm_rank(communicator_, &rank_);
    MPI_Comm_size(communicator_, &size_);
    int level = MPI_THREAD_SINGLE;
    MPI_Query_thread(&level);
    allows_threads_ = !any(level < MPI_THREAD_FUNNELED);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &on_machine_);
    MPI_Comm_free(&machine);
  }
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  ~Ranks() {
    if (!petsc_runs()) return;
    for (auto& [bytes, type] : units_) MPI_Type_free(&type);
    static_cast<void>(PetscCommDestroy(&communicator_));
  }

  MPI_Comm communicator() const { return communicator_; }
  std::size_t rank() const { return static_cast<std::size_t>(rank_); }
  std::size_t size() const { return static_cast<std::size_t>(size_); }

  /// False if MPI was started for processes of one thread.
  bool allows_threads() const { return allows_threads_; }
  /// `asked`, or for 0 this rank's share of its machine.
  int threads(int asked) const {
    if (!allows_threads_ && asked >= 0) return 1;
    if (asked != 0) return asked;
    const std::size_t share =
        share_of_processors(std::thread::hardware_concurrency(), process_limits(), on_machine_);
    return static_cast<int>(std::min(share, Team().size()));
  }

  /// What this rank has sent to others, less MPI's own headers.
  std::uint64_t bytes_sent() const { return bytes_sent_; }
  void count_sent(std::uint64_t bytes) { bytes_sent_ += bytes; }

  /// From here on, each meeting asks `wish` whether this rank wants to stop.
  void watch(std::function<Stop()> wish) {
    wish_ = std::move(wish);
    stop_ = {};
  }
  /// Whether any rank wanted to, up to the last meeting: the same on all of them.
  const Stop& stop() const { return stop_; }

  /// Returns the largest `number`. Nothing between this and the step that it opens may throw.
  std::uint64_t meet(std::uint64_t number = 0) {
    const Agenda agreed = agree(false, number);
    if (agreed[0] != 0) throw FailedElsewhere{agreed[0]};
    return agreed[3];
  }
  bool any(bool mine) { return meet(mine ? 1 : 0) != 0; }

  /// If body() throws on any rank, this throws on all: what the first such rank met.
  template <std::invocable Body>
  std::invoke_result_t<Body> guarded(const Body& body) {
    // A failure from before this call is for the guard around it.
    meet();
    std::exception_ptr own;
    std::uint64_t mark = 0;
    try {
      if constexpr (std::is_void_v<std::invoke_result_t<Body>>) {
        body();
        meet();
        return;
      } else {
        auto result = body();
        meet();
        return result;
      }
    } catch (const FailedElsewhere& failure) {
      mark = failure.mark;
    } catch (...) {
      own = std::current_exception();
      mark = agree(true, 0)[0];
    }
    throw_together(size_ - static_cast<int>(mark), own);
  }

  /// Each rank's item, in the order of the ranks.
  template <Plain T>
  std::vector<T> from_each(const T& item) {
    std::vector<T> items(size(), item);
    gather(&item, sizeof item, items.data());
    return items;
  }

  /// The lists of all the ranks, end to end.
  template <Plain T>
  std::vector<T> joined(const std::vector<T>& items) {
    const std::vector<std::uint64_t> sizes = from_each<std::uint64_t>(items.size());
    std::vector<int> counts(size());
    std::vector<int> starts(size());
    std::uint64_t total = 0;
    for (std::size_t at = 0; at < size(); total += sizes[at++]) {
      counts[at] = static_cast<int>(sizes[at]);
      starts[at] = static_cast<int>(total);
    }
    if (total > INT32_MAX) throw InputError("over 2^31 items would have to go to every rank");
    std::vector<T> all(total);
    MPI_Datatype type = unit(sizeof(T));
    meet();
    MPI_Allgatherv(items.data(), counts[rank()], type, all.data(), counts.data(), starts.data(),
                   type, communicator_);
    count_sent(items.size() * sizeof(T) * (size() - 1));
    return all;
  }
  std::vector<std::string> joined(const std::vector<std::string>& texts) {
    std::vector<char> letters;
    std::vector<std::uint64_t> lengths;
    for (const std::string& text : texts) {
      letters.insert(letters.end(), text.begin(), text.end());
      lengths.push_back(text.size());
    }
    letters = joined(letters);
    std::vector<std::string> all;
    const char* next = letters.data();
    for (const std::uint64_t length : joined(lengths)) {
      all.emplace_back(next, next + length);
      next += length;
    }
    return all;
  }

  /// Sums in pairs and in one order, so that all the ranks get the same bits, with
  /// log2(size) roundings.
  void add_up(std::span<double> numbers) {
    const std::size_t width = numbers.size();
    std::vector<double> all(width * size());
    gather(numbers.data(), numbers.size_bytes(), all.data());
    for (std::size_t gap = width; gap < all.size(); gap *= 2) {
      for (std::size_t row = 0; row + gap < all.size(); row += 2 * gap) {
        for (std::size_t at = row; at < row + width; ++at) all[at] += all[at + gap];
      }
    }
    std::copy_n(all.begin(), width, numbers.begin());
  }
  template <Number T>
  T sum(T number) {
    if constexpr (std::same_as<T, double>) {
      add_up({&number, 1});
      return number;
    } else {
      const std::vector<T> all = from_each(number);
      return std::accumulate(all.begin(), all.end(), T{0});
    }
  }
  template <Number T>
  T largest(T number) {
    return std::ranges::max(from_each(number));
  }

  /// This rank's stretch of `count` things, as PETSc splits them.
  std::pair<std::uint64_t, std::uint64_t> share_of(std::uint64_t count) {
    // In lots, so that 32 bits will do.
    const std::uint64_t lot = 1 + (count >> 30);
    meet();
    const Layout lots(communicator_, PETSC_DECIDE, static_cast<PetscInt>((count + lot - 1) / lot));
    return {std::min(count, lot * lots.first()),
            std::min(count, lot * (lots.first() + lots.own_count()))};
  }

  /// MPI's name for an item of so many bytes.
  MPI_Datatype unit(std::size_t bytes) {
    if (bytes == sizeof(int)) return MPI_INT;
    const auto [place, fresh] = units_.try_emplace(bytes);
    if (fresh) {
      const bool whole = bytes % sizeof(int) == 0;
      MPI_Type_contiguous(static_cast<int>(whole ? bytes / sizeof(int) : bytes),
                          whole ? MPI_INT : MPI_BYTE, &place->second);
      MPI_Type_commit(&place->second);
    }
    return place->second;
  }

 private:
  /// `mark` counts from the last rank, so that the first one that failed has the largest.
  struct FailedElsewhere {
    std::uint64_t mark;
  };
  using Agenda = std::array<std::uint64_t, 4>;
  enum class Kind : std::uint8_t { other, input, usage, output, memory };

  Agenda agree(bool failed, std::uint64_t number) {
    const Stop wish = wish_ ? wish_() : Stop{};
    Agenda agenda{failed ? size() - rank() : 0, wish.cancelled ? 1U : 0, wish.late ? 1U : 0,
                  number};
    MPI_Allreduce(MPI_IN_PLACE, agenda.data(), 4, MPI_UINT64_T, MPI_MAX, communicator_);
    count_sent(size_ > 1 ? sizeof agenda : 0);
    stop_ = {stop_.cancelled || agenda[1] != 0, stop_.late || agenda[2] != 0};
    return agenda;
  }

  void gather(const void* item, std::size_t bytes, void* items) {
    meet();
    MPI_Allgather(item, static_cast<int>(bytes), MPI_BYTE, items, static_cast<int>(bytes), MPI_BYTE,
                  communicator_);
    count_sent(bytes * (size() - 1));
  }

  static Kind kind_of(const std::exception& error) {
    if (dynamic_cast<const InputError*>(&error) != nullptr) return Kind::input;
    if (dynamic_cast<const UsageError*>(&error) != nullptr) return Kind::usage;
    if (dynamic_cast<const OutputError*>(&error) != nullptr) return Kind::output;
    return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? Kind::memory : Kind::other;
  }

  [[noreturn]] void throw_together(int first, const std::exception_ptr& own) {
    // Of a fixed size, as the failure may be a lack of memory.
    struct {
      Kind kind = Kind::other;
      std::array<char, 4096> text{"an exception that is no std::exception"};
    } failure;
    try {
      if (rank_ == first) std::rethrow_exception(own);
    } catch (const std::exception& error) {
      failure = {kind_of(error), {}};
      std::string_view(error.what()).copy(failure.text.data(), failure.text.size() - 1);
    } catch (...) {  // NOLINT(bugprone-empty-catch): the text above says so
    }
    MPI_Bcast(&failure, sizeof failure, MPI_BYTE, first, communicator_);
    if (rank_ == first) std::rethrow_exception(own);
    if (failure.kind == Kind::input) throw InputError(failure.text.data());
    if (failure.kind == Kind::usage) throw UsageError(failure.text.data());
    if (failure.kind == Kind::output) throw OutputError(failure.text.data());
    if (failure.kind == Kind::memory) throw std::bad_alloc();
    throw Error(failure.text.data());
  }

  MPI_Comm communicator_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  int on_machine_ = 1;
  bool allows_threads_ = true;
  std::uint64_t bytes_sent_ = 0;
  std::function<Stop()> wish_;
  Stop stop_;
  std::map<std::size_t, MPI_Datatype> units_;
};

}  // namespace hunch::detail::mpi

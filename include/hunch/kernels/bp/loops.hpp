// Belief propagation's loops over the arcs. Each arc keeps the message to its vertex, so a vertex
// reads its own in order, and reaches those that it sends through the opposite arcs.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "hunch/core/atomic.hpp"
#include "hunch/core/tally.hpp"
#include "hunch/engine/filter.hpp"
#include "hunch/engine/vectors.hpp"
#include "hunch/kernels/bp/arithmetic.hpp"
#include "hunch/kernels/bp/opposite_arcs.hpp"
#include "hunch/kernels/bp/sending.hpp"

namespace hunch::detail {

/// The messages of a run, whatever their number of states and however they are kept.
class MessageLoops {
 public:
  MessageLoops() = default;
  MessageLoops(const MessageLoops&) = delete;
  MessageLoops& operator=(const MessageLoops&) = delete;
  virtual ~MessageLoops() = default;

  /// Renews both messages of each edge from the beliefs at its ends; returns the largest change.
  /// Of a subset of the edges, `kept` marks each arc.
  virtual double exchange(const RoundEdges& edges, const std::uint8_t* kept, const double* beliefs,
                          Vertex first, Vertex last) = 0;
  /// Makes beliefs `to` from the messages; returns their largest distance to `from`.
  virtual double believe(const RoundEdges& edges, const double* from, double* to, Vertex first,
                         Vertex last) const = 0;
  /// What a synchronous round would change at each vertex, with nothing rounded or stored.
  virtual double measure(const double* beliefs, std::uint8_t* changes, Vertex first,
                         Vertex last) const = 0;
  virtual Tally send(const Sending& turn, Vertex block, Outbox& outbox) = 0;
  virtual void deliver(const Outbox& outbox, std::uint8_t* unsent) = 0;
  virtual void read(EdgeIndex arc, std::span<double> message) const = 0;
  /// The entries, if they are doubles.
  virtual double* doubles() = 0;
};

template <std::size_t States, MessageEntry Entry>
class TypedLoops : public MessageLoops {
 public:
  TypedLoops(const Adjacency& edges, const std::uint32_t* opposite, const PairwiseModel& model,
             const Team& team)
      : model_(model), math_(model), arcs_{&edges, edges.targets().data(), opposite} {
    const std::size_t size = edges.arc_count() * math_.width();
    entries_ = Math::compact
                   ? zeroed<Entry>(size)
                   : team.filled(size, static_cast<Entry>(1.0 / static_cast<double>(model.states)));
  }

  double exchange(const RoundEdges& edges, const std::uint8_t* kept, const double* beliefs,
                  Vertex first, Vertex last) override {
    const Math math = math_;
    const Arcs arcs = arcs_;
    Entry* const entries = entries_.data();
    const double step = 1 - model_.damping;
    Row in = math.row();
    Row out = in;
    Row heard = in;
    Row fresh_in = in;
    Row fresh_out = in;
    double largest = 0;
    // An edge belongs to its lower end. Those of many rows are listed and asked for, then renewed.
    std::array<Pair, batch + 1> pairs;
    std::size_t size = 0;
    const auto renew = [&] {
      for (std::size_t at = 0; at < size + lead; ++at) {
        if (at < size) {
          prefetch(beliefs + (arcs.ends[pairs[at].arc] * math.states()));
          prefetch_for_writing(entries + (arcs.opposite(pairs[at].arc) * math.width()));
        }
        if (at < lead) continue;
        const auto [arc, vertex] = pairs[at - lead];
        Entry* const mine = entries + (arc * math.width());
        Entry* const theirs = entries + (arcs.opposite(arc) * math.width());
        math.read(mine, in);
        math.read(theirs, out);
        math.answer(beliefs + (vertex * math.states()), heard = in, fresh_out);
        math.answer(beliefs + (arcs.ends[arc] * math.states()), heard = out, fresh_in);
        largest = std::max(largest, std::max(math.approach(in, fresh_in, step),
                                             math.approach(out, fresh_out, step)));
        math.write(in, mine);
        math.write(out, theirs);
      }
      size = 0;
    };
    for (Vertex vertex = first; vertex < last; ++vertex) {
      const EdgeIndex row = arcs.edges->offset(vertex);
      const EdgeIndex stop = edges.in.offset(vertex + 1);
      for (EdgeIndex at = edges.in.offset(vertex); at < stop; ++at) {
        const EdgeIndex arc = kept == nullptr ? at : row + edges.in_places[at];
        pairs[size] = {arc, vertex};
        size += static_cast<std::size_t>(vertex < arcs.ends[arc]);
        if (kept != nullptr && vertex > arcs.ends[arc] && kept[arcs.opposite(arc)] == 0) ++size;
        if (size == batch) renew();
      }
    }
    renew();
    return largest;
  }

  double believe(const RoundEdges& edges, const double* from, double* to, Vertex first,
                 Vertex last) const override {
    const Math math = math_;
    const Entry* const entries = entries_.data();
    const std::uint32_t* const places = edges.complete ? nullptr : edges.in_places.data();
    Row message = math.row();
    Row belief = message;
    double largest = 0;
    for (Vertex vertex = first; vertex < last; ++vertex) {
      const EdgeIndex row = arcs_.edges->offset(vertex);
      // A loop's message stays even.
      const auto hear = [&](EdgeIndex at) -> const Row& {
        math.read(entries + ((places == nullptr ? at : row + places[at]) * math.width()), message);
        return message;
      };
      math.believe(model_.prior(vertex), edges.in.offset(vertex), edges.in.offset(vertex + 1), hear,
                   belief);
      largest = std::max(largest, math.distance(belief, from + (vertex * math.states())));
      for (std::size_t at = 0; at < math.states(); ++at)
        to[(vertex * math.states()) + at] = belief[at];
    }
    return largest;
  }

  [[gnu::flatten]] double measure(const double* beliefs, std::uint8_t* changes, Vertex first,
                                  Vertex last) const override {
    const Math math = math_;
    const Arcs arcs = arcs_;
    const Entry* const entries = entries_.data();
    const double step = 1 - model_.damping;
    const EdgeIndex end = arcs.edges->offset(last);
    Row message = math.row();
    Row heard = message;
    Row fresh = message;
    Row belief = message;
    double largest = 0;
    for (Vertex vertex = first; vertex < last; ++vertex) {
      double change = 0;
      const auto hear = [&](EdgeIndex arc) -> const Row& {
        const EdgeIndex ahead = std::min(arc + lead, end - 1);
        prefetch(beliefs + (arcs.ends[ahead] * math.states()));
        prefetch(entries + (arcs.opposite(ahead) * math.width()));
        math.read(entries + (arc * math.width()), message);
        if (arcs.ends[arc] == vertex) return message;
        math.read(entries + (arcs.opposite(arc) * math.width()), heard);
        math.answer(beliefs + (arcs.ends[arc] * math.states()), heard, fresh);
        change = std::max(change, math.approach(message, fresh, step));
        return message;
      };
      math.believe(model_.prior(vertex), arcs.edges->offset(vertex), arcs.edges->offset(vertex + 1),
                   hear, belief);
      change = std::max(change, math.distance(belief, beliefs + (vertex * math.states())));
      if (changes != nullptr) changes[vertex] = Unsent::of(change);
      largest = std::max(largest, change);
    }
    return largest;
  }

  Tally send(const Sending& given, Vertex block, Outbox& outbox) override {
    const Sending turn = given;
    const Math math = math_;
    const Arcs arcs = arcs_;
    Entry* const entries = entries_.data();
    Sending::Due due;
    const std::size_t count = turn.list_due(block, arcs.edges->vertex_count(), due);
    Row message = math.row();
    Row belief = message;
    Row said = message;
    const auto hear = [&](EdgeIndex arc) -> const Row& {
      math.read(entries + (arc * math.width()), message);
      return message;
    };
    const auto say = [&](EdgeIndex arc, Entry* theirs) {
      if (turn.step < 1) [[unlikely]] {
        math.read(theirs, message);
        math.approach(said, message, 1 - turn.step);
      }
      const Vertex other = arcs.ends[arc] >> turn.block_bits;
      if ((static_cast<int>(other != block) & turn.running[other]) != 0) [[unlikely]] {
        outbox.arcs.push_back(arc);
        for (std::size_t at = 0; at < math.states(); ++at)
          outbox.messages.push_back(double{said[at]});
      } else {
        math.write(said, theirs);
        store(turn.unsent[arcs.ends[arc]], Unsent::unknown);
      }
    };
    Tally tally;
    for (std::size_t index = 0; index < count; ++index) {
      prefetch_offset(*arcs.edges, due[std::min(index + 8, count - 1)]);
      expect(due[std::min(index + 3, count - 1)], turn.sent);
      const Vertex vertex = due[index];
      const EdgeIndex row = arcs.edges->offset(vertex);
      const EdgeIndex stop = arcs.edges->offset(vertex + 1);
      // A leaf says the same whatever it hears.
      const bool leaf = stop - row == 1;
      math.believe(model_.prior(vertex), row, leaf ? row : stop, hear, belief);
      double* const sent = turn.sent + (vertex * math.states());
      const double change = math.distance(belief, sent);
      tally.edges += stop - row;
      turn.unsent[vertex] = Unsent::of(change);
      turn.doubt[vertex] = Unsent::of(1 - math.largest(belief));
      if (turn.unsent[vertex] < turn.threshold) continue;

      tally.add(change);
      tally.edges += stop - row;
      turn.unsent[vertex] = turn.step < 1 ? Unsent::unknown : 0;
      for (std::size_t at = 0; at < math.states(); ++at)
        sent[at] = belief[at] + ((1 - turn.step) * (sent[at] - belief[at]));
      for (EdgeIndex arc = row; arc < stop; ++arc) {
        Entry* const theirs = entries + (arcs.opposite(arc) * math.width());
        prefetch_for_writing(theirs);
        if (arcs.ends[arc] == vertex) continue;
        hear(arc);
        for (std::size_t at = 0; leaf && at < math.states(); ++at) message[at] = 1;
        math.answer(belief.data(), message, said);
        say(arc, theirs);
      }
    }
    return tally;
  }

  void deliver(const Outbox& outbox, std::uint8_t* unsent) override {
    Row message = math_.row();
    const double* next = outbox.messages.data();
    for (const EdgeIndex arc : outbox.arcs) {
      for (double& entry : message) entry = *next++;
      math_.write(message, entries_.data() + (arcs_.opposite(arc) * math_.width()));
      store(unsent[arcs_.ends[arc]], Unsent::unknown);
    }
  }

  void read(EdgeIndex arc, std::span<double> message) const override {
    Row row = math_.row();
    math_.read(entries_.data() + (arc * math_.width()), row);
    std::copy(row.begin(), row.end(), message.begin());
  }

  double* doubles() override {
    if constexpr (Math::compact) {
      return nullptr;
    } else {
      return entries_.data();
    }
  }

 private:
  using Math = MessageArithmetic<States, Entry>;
  using Row = typename Math::Row;
  /// How many arcs ahead the memory is asked for.
  static constexpr std::size_t lead = 16;
  static constexpr std::size_t batch = 512;

  struct Pair {
    EdgeIndex arc;
    Vertex vertex;
  };

  struct Arcs {
    const Adjacency* edges;
    const Vertex* ends;
    const std::uint32_t* low_bits;
    bool many = edges->arc_count() > UINT32_MAX;

    [[gnu::always_inline]] EdgeIndex opposite(EdgeIndex arc) const {
      if (many) [[unlikely]]
        return arc_in_row(edges->offset(ends[arc]), low_bits[arc]);
      return low_bits[arc];
    }
  };

  [[gnu::always_inline]] void expect(Vertex vertex, const double* beliefs) const {
    const EdgeIndex row = arcs_.edges->offset(vertex);
    prefetch(entries_.data() + (row * math_.width()));
    prefetch(entries_.data() + ((row + (arcs_.edges->degree(vertex) / 2)) * math_.width()));
    prefetch(arcs_.ends + row);
    prefetch(arcs_.low_bits + row);
    prefetch(beliefs + (vertex * math_.states()));
  }

  const PairwiseModel& model_;
  Math math_;
  Arcs arcs_;
  Buffer<Entry> entries_;
};

/// For many states, which fill the lanes of wider registers.
template <MessageEntry Entry>
class Avx2Loops final : public TypedLoops<0, Entry> {
  using Base = TypedLoops<0, Entry>;

 public:
  using Base::Base;

  [[HUNCH_DETAIL_AVX2, gnu::flatten]] double measure(const double* beliefs, std::uint8_t* changes,
                                                     Vertex first, Vertex last) const override {
    return Base::measure(beliefs, changes, first, last);
  }
  [[HUNCH_DETAIL_AVX2, gnu::flatten]] Tally send(const Sending& turn, Vertex block,
                                                 Outbox& outbox) override {
    return Base::send(turn, block, outbox);
  }
};

}  // namespace hunch::detail

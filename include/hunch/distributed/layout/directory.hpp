// The names of the vertices. Ids follow their sorted order, as on one machine, and each rank keeps
// the names of one stretch of ids.
#pragma once

#include <algorithm>
#include <span>
#include <string_view>
#include <vector>

#include "hunch/distributed/ranks/mail.hpp"
#include "hunch/graph/names.hpp"

namespace hunch::detail::mpi {

template <class T>
concept NameKey = std::same_as<T, std::int64_t> || std::same_as<T, std::string_view>;

template <NameKey Key>
Key key_of(const VertexNames& names, Vertex vertex) {
  if constexpr (std::same_as<Key, std::int64_t>) {
    return names.number_of(vertex);
  } else {
    return names.text_of(vertex);
  }
}

inline VertexNames names_from(std::vector<std::int64_t> numbers) {
  return {.numbers = SharedArray(std::move(numbers))};
}
inline VertexNames names_from(const std::vector<std::string_view>& texts) {
  TextNamesBuilder builder;
  for (const std::string_view text : texts) builder.add(text);
  return builder.finish();
}

struct Directory {
  Layout layout;
  /// Of the ids from layout.first() on. They are text on all the ranks, or on none.
  VertexNames names;

  /// Collective: the names of any ids, in their order. That of no_id is 0, or empty.
  VertexNames names_of(Ranks& ranks, std::span<const Id> ids) const {
    return names.is_text() ? look_up<std::string_view>(ranks, ids)
                           : look_up<std::int64_t>(ranks, ids);
  }

 private:
  template <NameKey Key>
  VertexNames look_up(Ranks& ranks, std::span<const Id> ids) const {
    Mail<Id> questions(ranks.size());
    for (const Id id : ids) {
      if (id != no_id) questions[layout.rank_of(id)].push_back(id);
    }
    const Inbox<Id> asked = deliver(ranks, std::exchange(questions, {}));
    Mail<char> replies(ranks.size());
    for (std::size_t rank = 0; rank < ranks.size(); ++rank) {
      for (const Id id : asked.from[rank])
        pack(replies[rank], key_of<Key>(names, static_cast<Vertex>(id - layout.first())));
    }
    Inbox<char> answers = deliver(ranks, std::exchange(replies, {}));
    std::vector<Key> found(ids.size());
    for (std::size_t at = 0; at < ids.size(); ++at) {
      if (ids[at] != no_id) found[at] = unpack<Key>(answers.from[layout.rank_of(ids[at])]);
    }
    return names_from(std::move(found));
  }
};

/// Collective: for vertices that are named first_name, first_name + 1 and so on.
inline Directory counting_directory(Ranks& ranks, Id count, std::int64_t first_name = 0) {
  const PetscInt all = petsc_count(count, "vertices");
  ranks.meet();
  const Layout layout(ranks.communicator(), PETSC_DECIDE, all);
  const auto first = static_cast<std::uint64_t>(first_name) + layout.first();
  return {layout, {.first = static_cast<std::int64_t>(first)}};
}

struct Numbering {
  Directory directory;
  /// Of each name that this rank gave.
  std::vector<Id> ids;
};

/// A sample sort: a few names of each rank choose the stretches, and each name goes to its own.
template <NameKey Key>
Numbering number_keys(Ranks& ranks, const VertexNames& given, Vertex count) {
  constexpr std::uint64_t samples = 64;
  std::vector<char> sampled;
  for (std::uint64_t at = 0; at < samples && count > 0; ++at)
    pack(sampled, key_of<Key>(given, static_cast<Vertex>(count * at / samples)));
  sampled = ranks.joined(sampled);
  std::vector<Key> keys;
  for (std::span<const char> rest = sampled; !rest.empty();) keys.push_back(unpack<Key>(rest));
  std::sort(keys.begin(), keys.end());
  std::vector<Key> cuts;
  for (std::size_t rank = 1; rank < ranks.size() && !keys.empty(); ++rank)
    cuts.push_back(keys[keys.size() * rank / ranks.size()]);
  const auto rank_of = [&](Vertex vertex) {
    const auto after = std::upper_bound(cuts.begin(), cuts.end(), key_of<Key>(given, vertex));
    return static_cast<std::size_t>(after - cuts.begin());
  };

  Mail<char> mail(ranks.size());
  for (Vertex vertex = 0; vertex < count; ++vertex)
    pack(mail[rank_of(vertex)], key_of<Key>(given, vertex));
  const Inbox<char> inbox = deliver(ranks, std::exchange(mail, {}));
  keys.clear();
  for (std::span<const char> rest : inbox.from) {
    while (!rest.empty()) keys.push_back(unpack<Key>(rest));
  }
  std::sort(keys.begin(), keys.end());
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  keys.shrink_to_fit();
  if (keys.size() > max_vertices)
    throw InputError("a rank would have over 2^32 vertices; start more ranks");
  const PetscInt all = petsc_count(ranks.sum<std::uint64_t>(keys.size()), "vertices");
  ranks.meet();
  const Layout layout(ranks.communicator(), static_cast<PetscInt>(keys.size()), all);

  Mail<Id> replies(ranks.size());
  for (std::size_t rank = 0; rank < ranks.size(); ++rank) {
    for (std::span<const char> rest = inbox.from[rank]; !rest.empty();) {
      const auto place = std::lower_bound(keys.begin(), keys.end(), unpack<Key>(rest));
      replies[rank].push_back(layout.first() + static_cast<Id>(place - keys.begin()));
    }
  }
  const Inbox<Id> answers = deliver(ranks, std::exchange(replies, {}));
  std::vector<Id> ids(count);
  std::vector<std::size_t> taken(ranks.size());
  for (Vertex vertex = 0; vertex < count; ++vertex) {
    const std::size_t rank = rank_of(vertex);
    ids[vertex] = answers.from[rank][taken[rank]++];
  }
  return {{layout, names_from(std::move(keys))}, std::move(ids)};
}

/// Collective: numbers the names that the ranks give, in any order and with repeats.
inline Numbering number_names(Ranks& ranks, const VertexNames& given, Vertex count) {
  return given.is_text() ? number_keys<std::string_view>(ranks, given, count)
                         : number_keys<std::int64_t>(ranks, given, count);
}

}  // namespace hunch::detail::mpi

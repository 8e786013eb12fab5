// The kernels whose runs the target hunch::compiled holds, so that a program need not compile them.
#pragma once

#include "hunch/core/hide_macros.inc"

#include <concepts>

namespace hunch {

struct AStar;
struct BeliefPropagation;
struct Betweenness;
struct BreadthFirst;
struct Closeness;
struct Clustering;
struct Coloring;
struct Communities;
struct Components;
struct CoreNumbers;
struct Diameter;
struct DistanceTable;
struct Eccentricity;
struct EigenvectorCentrality;
struct Hits;
struct KatzCentrality;
struct LabelPropagation;
struct Leiden;
struct PageRank;
struct PathLength;
struct PersonalRanks;
struct ShortestPaths;
struct SpanningForest;
struct StrongComponents;
struct Triangles;
struct WidestPaths;

namespace detail {

template <class K, class... Listed>
concept OneOf = (std::same_as<K, Listed> || ...);

#ifdef HUNCH_COMPILED
template <class K>
concept IsCompiled =
    OneOf<K, AStar, BeliefPropagation, Betweenness, BreadthFirst, Closeness, hunch::Clustering,
          Coloring, Communities, Components, CoreNumbers, Diameter, DistanceTable, Eccentricity,
          EigenvectorCentrality, Hits, KatzCentrality, LabelPropagation, Leiden, PageRank,
          PathLength, PersonalRanks, ShortestPaths, SpanningForest, StrongComponents, Triangles,
          WidestPaths>;
#else
template <class K>
concept IsCompiled = OneOf<K>;
#endif

}  // namespace detail
}  // namespace hunch

#include "hunch/core/restore_macros.inc"

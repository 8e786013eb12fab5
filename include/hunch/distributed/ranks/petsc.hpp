// Owners of the PETSc objects that lay out and move the data.
#pragma once

// PETSc would wrap every call of MPI in a macro, the caller's too.
#ifndef PETSC_HAVE_BROKEN_RECURSIVE_MACRO
#define PETSC_HAVE_BROKEN_RECURSIVE_MACRO
#endif
#include <petscis.h>
#include <petscsf.h>

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "hunch/core/errors.hpp"
#include "hunch/core/types.hpp"

namespace hunch {
namespace distributed {

/// A vertex of the whole graph: the number that one machine would give it, in 64 bits.
using Id = std::uint64_t;
inline constexpr Id no_id = ~Id{0};

}  // namespace distributed

namespace detail::mpi {

using distributed::Id;
using distributed::no_id;

inline void require(PetscErrorCode code) {
  if (code == 0) return;
  if (code == PETSC_ERR_MEM) throw std::bad_alloc();
  const char* text = nullptr;
  static_cast<void>(PetscErrorMessage(code, &text, nullptr));
  throw Error("PETSc failed: " + (text != nullptr ? text : "error " + std::to_string(code)));
}

inline bool petsc_runs() {
  PetscBool started = PETSC_FALSE;
  static_cast<void>(PetscInitialized(&started));
  return started == PETSC_TRUE;
}

/// A count of `what`, which PETSc must be able to number.
inline PetscInt petsc_count(std::uint64_t count, const char* what) {
  if (count < static_cast<std::uint64_t>(PETSC_MAX_INT)) return static_cast<PetscInt>(count);
  throw InputError("there are " + std::to_string(count) + " " + what +
                   ", and this PETSc has 32-bit indices; build with one that has 64");
}

/// Destroys the object, unless PETSc has ended first.
template <class Handle, PetscErrorCode (*Destroy)(Handle*)>
  requires std::is_pointer_v<Handle>
struct Destroyer {
  void operator()(Handle handle) const {
    if (petsc_runs()) static_cast<void>(Destroy(&handle));
  }
};
template <class Handle, PetscErrorCode (*Destroy)(Handle*)>
  requires std::is_pointer_v<Handle>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, Destroyer<Handle, Destroy>>;

/// Which rank has which stretch of the numbers from 0.
class Layout {
 public:
  Layout() = default;
  /// Collective. Either count may be PETSC_DECIDE.
  Layout(MPI_Comm communicator, PetscInt own, PetscInt all) {
    PetscLayout made = nullptr;
    require(PetscLayoutCreateFromSizes(communicator, own, all, 1, &made));
    layout_ = Owned<PetscLayout, PetscLayoutDestroy>(made);
  }

  PetscLayout get() const { return layout_.get(); }
  Id size() const { return static_cast<Id>(layout_->N); }
  Id first() const { return static_cast<Id>(layout_->rstart); }
  Vertex own_count() const { return static_cast<Vertex>(layout_->n); }
  std::size_t rank_of(Id number) const {
    PetscMPIInt owner = 0;
    require(PetscLayoutFindOwner(get(), static_cast<PetscInt>(number), &owner));
    return static_cast<std::size_t>(owner);
  }

 private:
  std::shared_ptr<std::remove_pointer_t<PetscLayout>> layout_;
};

/// A star forest: each leaf is a copy of a root, on any rank. Every call is collective.
class StarForest {
 public:
  StarForest() = default;
  /// Leaf `leaves[i]`, or else leaf i, copies `roots[i]`.
  StarForest(MPI_Comm communicator, std::size_t root_count, std::span<PetscInt> leaves,
             std::span<PetscSFNode> roots) {
    create(communicator);
    require(PetscSFSetGraph(get(), static_cast<PetscInt>(root_count),
                            static_cast<PetscInt>(roots.size()),
                            leaves.empty() ? nullptr : leaves.data(), PETSC_COPY_VALUES,
                            roots.data(), PETSC_COPY_VALUES));
    require(PetscSFSetUp(get()));
  }
  /// Leaf i copies the item of `layout` that has the number `numbers[i]`.
  StarForest(MPI_Comm communicator, const Layout& layout, std::span<const PetscInt> numbers) {
    create(communicator);
    require(PetscSFSetGraphLayout(get(), layout.get(), static_cast<PetscInt>(numbers.size()),
                                  nullptr, PETSC_COPY_VALUES, numbers.data()));
    require(PetscSFSetUp(get()));
  }

  PetscSF get() const { return forest_.get(); }

  /// PETSc moves an item as a block of ints, or else of bytes, and multiplies the item's index by
  /// the block's size in a PetscInt. Whether that is safe for arrays of `count` items.
  static bool can_index(std::uint64_t count, std::size_t item_bytes) {
    const std::size_t block = item_bytes % sizeof(int) == 0 ? item_bytes / sizeof(int) : item_bytes;
    return count < static_cast<std::uint64_t>(PETSC_MAX_INT) / block;
  }

  void copy_to_leaves(MPI_Datatype unit, const void* roots, void* leaves) const {
    require(PetscSFBcastBegin(get(), unit, roots, leaves, MPI_REPLACE));
    require(PetscSFBcastEnd(get(), unit, roots, leaves, MPI_REPLACE));
  }
  void add_to_roots(const PetscReal* leaves, PetscReal* roots) const {
    require(PetscSFReduceBegin(get(), MPIU_REAL, leaves, roots, MPI_SUM));
    require(PetscSFReduceEnd(get(), MPIU_REAL, leaves, roots, MPI_SUM));
  }

 private:
  void create(MPI_Comm communicator) {
    PetscSF made = nullptr;
    require(PetscSFCreate(communicator, &made));
    forest_.reset(made);
    require(PetscSFSetType(made, PETSCSFBASIC));
  }

  Owned<PetscSF, PetscSFDestroy> forest_;
};

}  // namespace detail::mpi
}  // namespace hunch

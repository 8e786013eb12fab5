// bzip2, xz, zstd, tar and zip, through libarchive.
#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hunch/io/bytes/source.hpp"

#ifdef HUNCH_WITH_LIBARCHIVE
#include <archive.h>
#include <archive_entry.h>
#endif

namespace hunch::detail {

enum class Packing : std::uint8_t { compressed, archive };

#ifdef HUNCH_WITH_LIBARCHIVE

/// Reads the member that next_member() last named. A compressed stream has just one.
class ArchiveSource final : public Source {
 public:
  ArchiveSource(ByteStream packed, Packing packing, std::string kind)
      : packed_(std::move(packed)),
        kind_(std::move(kind)),
        input_(transfer_size),
        handle_(archive_read_new(), archive_read_free) {
    archive* const handle = handle_.get();
    if (handle == nullptr) throw std::bad_alloc();
    if (packing == Packing::archive) {
      archive_read_support_format_tar(handle);
      archive_read_support_format_zip_streamable(handle);
    } else {
      archive_read_support_filter_bzip2(handle);
      archive_read_support_filter_xz(handle);
      archive_read_support_filter_zstd(handle);
      archive_read_support_format_raw(handle);
      archive_read_support_format_empty(handle);
    }
    if (archive_read_open(handle, this, nullptr, supply, nullptr) != ARCHIVE_OK) fail();
    // A stream too short or too damaged to be recognised would pass through as it is.
    if (packing == Packing::compressed && archive_filter_count(handle) < 2) fail();
  }

  /// The path of the next regular file, if there is one.
  std::optional<std::string> next_member() {
    for (archive_entry* entry = nullptr;;) {
      const int status = archive_read_next_header(handle_.get(), &entry);
      at_end_ = status == ARCHIVE_EOF;
      if (at_end_) return std::nullopt;
      if (status < ARCHIVE_WARN || status == ARCHIVE_RETRY) fail();
      if (archive_entry_filetype(entry) != AE_IFREG) continue;
      const char* path = archive_entry_pathname_utf8(entry);
      if (path == nullptr) path = archive_entry_pathname(entry);
      return path == nullptr ? "unnamed-" + std::to_string(archive_file_count(handle_.get()))
                             : path;
    }
  }

  std::size_t read(char* destination, std::size_t size) override {
    if (at_end_) return 0;
    const la_ssize_t count = archive_read_data(handle_.get(), destination, size);
    if (count < 0) fail();
    return static_cast<std::size_t>(count);
  }

  /// Reads what follows the last member, so that an outer layer reaches its checksum.
  void drain() {
    while (packed_.read(input_.data(), input_.size()) > 0) {
    }
  }

 private:
  static la_ssize_t supply(archive* /*handle*/, void* self, const void** bytes) {
    auto& source = *static_cast<ArchiveSource*>(self);
    try {
      *bytes = source.input_.data();
      return static_cast<la_ssize_t>(
          source.packed_.read(source.input_.data(), source.input_.size()));
    } catch (...) {  // an exception must not cross C code
      source.failure_ = std::current_exception();
      return -1;
    }
  }

  [[noreturn]] void fail() const {
    if (failure_) std::rethrow_exception(failure_);
    const char* const reason = archive_error_string(handle_.get());
    packed_.fail("the " + kind_ + " data is truncated or damaged near byte " +
                 std::to_string(std::max<la_int64_t>(0, archive_filter_bytes(handle_.get(), -1))) +
                 (reason == nullptr ? "" : std::string(" (") + reason + ")") +
                 "; get the file again");
  }

  ByteStream packed_;
  std::string kind_;
  std::vector<char> input_;
  std::exception_ptr failure_;
  bool at_end_ = false;
  std::unique_ptr<archive, int (*)(archive*)> handle_;
};

#else

class ArchiveSource final : public Source {
 public:
  ArchiveSource(ByteStream&& packed, Packing /*packing*/, const std::string& kind) {
    packed.fail("is a " + kind +
                " file, and this program was built without libarchive; unpack it, or link the "
                "CMake target hunch::archive");
  }
  static std::optional<std::string> next_member() { return std::nullopt; }
  std::size_t read(char* /*destination*/, std::size_t /*size*/) override { return 0; }
  void drain() {}
};

#endif

}  // namespace hunch::detail

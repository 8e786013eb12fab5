// bzip2, xz, zstd, tar and zip, through libarchive.
#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hunch/io/bytes/source.hpp"

#ifdef HUNCH_WITH_LIBARCHIVE
#include <archive.h>
#include <archive_entry.h>

#include <clocale>
#if __has_include(<xlocale.h>)
#include <xlocale.h>
#endif
#endif

namespace hunch::detail {

#ifdef HUNCH_WITH_LIBARCHIVE

/// libarchive gives a member's name in the locale's encoding, and in the C locale none at all if it
/// has an accent. While this lives, the calling thread's locale is UTF-8.
class Utf8Locale {
#ifdef LC_CTYPE_MASK
 public:
  HUNCH_COLD Utf8Locale() {
    for (const char* const name : {"C.UTF-8", "en_US.UTF-8", "UTF-8"}) {
      if (own_ == locale_t{}) own_ = newlocale(LC_CTYPE_MASK, name, locale_t{});
    }
    if (own_ != locale_t{}) before_ = uselocale(own_);
  }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() {
    if (own_ == locale_t{}) return;
    uselocale(before_);
    freelocale(own_);
  }

 private:
  locale_t own_{};
  locale_t before_{};
#endif
};

/// Reads the member that next_member() last named. A compressed stream has just one.
class ArchiveSource final : public Source {
 public:
  HUNCH_COLD ArchiveSource(ByteStream& packed, std::string_view kind)
      : packed_(std::move(packed)),
        kind_(kind),
        is_archive_(kind == "tar" || kind == "zip"),
        input_(transfer_size, '\0'),
        handle_(archive_read_new(), archive_read_free) {
    archive* const handle = handle_.get();
    if (handle == nullptr) throw std::bad_alloc();
    if (is_archive_) {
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
    if (!is_archive_ && archive_filter_count(handle) < 2) fail();
  }

  /// Finds the path of the next regular file. False if there is none.
  HUNCH_COLD bool next_member(std::string& path) {
    for (archive_entry* entry = nullptr;;) {
      const int status = archive_read_next_header(handle_.get(), &entry);
      at_end_ = status == ARCHIVE_EOF;
      if (at_end_) return false;
      if (status < ARCHIVE_WARN || status == ARCHIVE_RETRY) fail();
      if (archive_entry_filetype(entry) != AE_IFREG) continue;
      is_encrypted_ = archive_entry_is_encrypted(entry) != 0;
      const char* name = archive_entry_pathname_utf8(entry);
      if (name == nullptr) name = archive_entry_pathname(entry);
      // One without a name is called so that it may be the graph.
      const auto number = static_cast<unsigned>(archive_file_count(handle_.get()));
      path = name == nullptr ? joined({"unnamed-", number, ".txt"}) : as_utf8(name);
      return true;
    }
  }

  HUNCH_COLD std::size_t read(char* destination, std::size_t size) override {
    const la_ssize_t count = at_end_ ? 0 : archive_read_data(handle_.get(), destination, size);
    if (count < 0) fail();
    if (count > 0 || is_archive_) return static_cast<std::size_t>(count);
    // libarchive stops with no word where a later stream does not start as it should.
    drain();
    if (content_end_ > static_cast<std::uint64_t>(archive_filter_bytes(handle_.get(), -1))) fail();
    return 0;
  }

  /// Reads what follows the last member, so that an outer layer reaches its checksum.
  HUNCH_COLD void drain() {
    while (refill() > 0) {
    }
  }

  /// A tar ends in zeros. One that was cut between two members would pass for whole.
  HUNCH_COLD void check_end() const {
    constexpr std::uint64_t block = 512;
    if (kind_ == "tar" && supplied_ - content_end_ < block) fail();
  }

 private:
  HUNCH_APART std::size_t refill() {
    const std::size_t count = packed_.read(input_.data(), input_.size());
    const std::size_t last = std::string_view(input_.data(), count).find_last_not_of('\0');
    if (last != std::string_view::npos) content_end_ = supplied_ + last + 1;
    supplied_ += count;
    return count;
  }

  HUNCH_COLD static la_ssize_t supply(archive* /*handle*/, void* self, const void** bytes) {
    auto& source = *static_cast<ArchiveSource*>(self);
    try {
      *bytes = source.input_.data();
      return static_cast<la_ssize_t>(source.refill());
    } catch (...) {  // an exception must not cross C code
      source.failure_ = std::current_exception();
      return -1;
    }
  }

  [[noreturn]] HUNCH_COLD void fail() const {
    if (failure_) std::rethrow_exception(failure_);
    const char* const error = archive_error_string(handle_.get());
    const std::string_view reason = error == nullptr ? "" : error;
    if (is_encrypted_)
      packed_.fail({"the ", kind_, " file is encrypted; unpack it with its password"});
    if (reason.find("too much memory") != std::string_view::npos) {
      packed_.fail(
          {"the zstd data has a window above 128 MiB, which is not read; pipe it through "
           "zstd -dc --long=31"});
    }
    if (reason.find("compression method") != std::string_view::npos)
      packed_.fail({"the ", kind_, " file cannot be read (", reason, "); unpack it"});
    const la_int64_t place = archive_filter_bytes(handle_.get(), -1);
    packed_.fail({"the ", kind_, " data is truncated or damaged near byte ",
                  static_cast<std::uint64_t>(place < 0 ? 0 : place), reason.empty() ? "" : " (",
                  reason, reason.empty() ? "" : ")", "; get the file again"});
  }

  ByteStream packed_;
  std::string_view kind_;
  bool is_archive_;
  std::string input_;
  std::exception_ptr failure_;
  // The packed bytes so far, and up to the last that is not zero.
  std::uint64_t supplied_ = 0;
  std::uint64_t content_end_ = 0;
  bool at_end_ = false;
  bool is_encrypted_ = false;
  std::unique_ptr<archive, int (*)(archive*)> handle_;
};

/// The paths of the regular files. It takes the stream.
HUNCH_COLD inline std::vector<std::string> list_members(ByteStream& packed, std::string_view kind) {
  [[maybe_unused]] const Utf8Locale locale;
  const std::string name = packed.name();
  ArchiveSource source(packed, kind);
  std::vector<std::string> paths;
  std::uint64_t bytes = 0;
  for (std::string path; source.next_member(path); paths.push_back(path)) {
    bytes += 128 + (4 * path.size());
    if (bytes > available_memory())
      fail_at(name, 0, {"has more members than the memory can list; unpack the graph"});
  }
  source.drain();
  source.check_end();
  return paths;
}

/// The content of the member at `index`, or of a compressed stream. It takes the stream.
HUNCH_COLD inline std::unique_ptr<Source> unpack(ByteStream& packed, std::string_view kind,
                                                 std::size_t index) {
  auto* const source = new ArchiveSource(packed, kind);
  std::unique_ptr<Source> owner(source);
  for (std::string path; source->next_member(path) && index > 0;) --index;
  return owner;
}

#else

[[noreturn]] HUNCH_COLD inline void fail_without_libarchive(const ByteStream& packed,
                                                            std::string_view kind) {
  packed.fail({"is a ", kind,
               " file, and this program was built without libarchive; unpack it, or link the "
               "CMake target hunch::archive"});
}

inline std::vector<std::string> list_members(ByteStream& packed, std::string_view kind) {
  fail_without_libarchive(packed, kind);
}

inline std::unique_ptr<Source> unpack(ByteStream& packed, std::string_view kind,
                                      std::size_t /*index*/) {
  fail_without_libarchive(packed, kind);
}

#endif

}  // namespace hunch::detail

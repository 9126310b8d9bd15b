#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <string>
#include <string_view>

namespace slamscope::bags {

static_assert(std::endian::native == std::endian::little, "bags are little-endian, and are read as they are");

/// `bytes` must be long enough.
template <typename Number>
[[nodiscard]] Number number_in(std::string_view bytes, std::size_t offset = 0) {
  Number number{};
  std::memcpy(&number, bytes.data() + offset, sizeof number);
  return number;
}

/// Bytes to be read at any place: a file, through a small window so that skipping costs nothing, or memory.
class Bytes {
 public:
  explicit Bytes(const std::filesystem::path& file);
  /// `where` is for messages.
  Bytes(std::string_view memory, std::string where);
  Bytes(const Bytes&) = delete;
  Bytes& operator=(const Bytes&) = delete;
  ~Bytes();

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] bool has(std::uint64_t offset, std::uint64_t count) const {
    return offset <= size_ && count <= size_ - offset;
  }
  /// Valid until the next read. Throws an InputError if there are not that many.
  [[nodiscard]] std::string_view read(std::uint64_t offset, std::uint64_t count);
  template <typename Number>
  [[nodiscard]] Number number(std::uint64_t offset) {
    return number_in<Number>(read(offset, sizeof(Number)));
  }

  /// Leaves out the zeros that a file system pads a file with when the power fails.
  void drop_trailing_zeros();

  [[noreturn]] void refuse(std::uint64_t offset, const std::string& cause) const;
  [[nodiscard]] std::string place(std::uint64_t offset) const;

 private:
  std::string where_;
  int descriptor_ = -1;
  std::uint64_t size_ = 0;
  std::string buffer_;
  std::string_view window_;
  std::uint64_t window_start_ = 0;
};

}  // namespace slamscope::bags

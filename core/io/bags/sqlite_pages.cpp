// The layout is that of sqlite.org/fileformat2.html, sections 1.3, 1.6 and 2.1.
#include "core/io/bags/sqlite_pages.h"

#include <algorithm>
#include <array>
#include <optional>

#include "core/io/bags/bytes.h"

namespace slamscope::bags {
namespace {

/// Big-endian fields. Past the end they are 0, and `overran` is set.
struct PageCursor {
  std::string_view bytes;
  bool overran = false;

  std::uint64_t number(std::size_t width) {
    overran |= width > bytes.size();
    std::uint64_t value = 0;
    for (const char byte : bytes.substr(0, width)) value = value << 8U | static_cast<std::uint8_t>(byte);
    bytes.remove_prefix(std::min(width, bytes.size()));
    return value;
  }
  std::uint64_t varint() {
    std::uint64_t value = 0;
    for (int i = 0; i < 8; ++i) {
      const std::uint64_t byte = number(1);
      value = value << 7U | (byte & 0x7FU);
      if (byte < 0x80) return value;
    }
    return value << 8U | number(1);
  }
  std::optional<std::int64_t> integer(std::uint64_t serial_type) {
    constexpr std::array<std::size_t, 7> widths = {0, 1, 2, 3, 4, 6, 8};
    if (serial_type == 8 || serial_type == 9) return serial_type - 8;
    if (serial_type == 0 || serial_type >= widths.size()) return std::nullopt;
    return number(widths[serial_type]);
  }
};

class PagedFile {
 public:
  explicit PagedFile(const std::filesystem::path& file) : file_(file) {
    const std::uint64_t size = field(16, 2);
    page_size_ = size == 1 ? 65536 : size;
    if (page_size_ < 512 || !std::has_single_bit(page_size_)) file_.refuse(16, "its page size is impossible");
    usable_ = page_size_ - field(20, 1);
    pages_ = file_.size() / page_size_;
    while (pages_ > 1 && page(pages_).find_first_not_of('\0') == std::string::npos) --pages_;
  }

  [[nodiscard]] PageState state() {
    const std::uint64_t stated = field(28, 4);
    const std::uint64_t held = file_.size() / page_size_;
    if (stated > held || file_.size() % page_size_ != 0) return PageState::cut;
    return stated < held || pages_ < held ? PageState::doubtful : PageState::whole;
  }

  void visit_rows(const std::function<void(const SalvagedRow&)>& visit, const Progress& progress) {
    constexpr std::uint64_t table_leaf = 13;
    for (std::uint64_t number = 2; number <= pages_; ++number) {
      if (number % 256 == 0) progress.report(static_cast<double>(number) / static_cast<double>(pages_));
      if (field((number - 1) * page_size_, 1) != table_leaf) continue;
      const std::string leaf(page(number));
      PageCursor pointers{std::string_view(leaf).substr(8)};
      for (std::uint64_t cells = PageCursor{std::string_view(leaf).substr(3)}.number(2); cells > 0; --cells) {
        const std::uint64_t offset = pointers.number(2);
        if (pointers.overran || offset >= leaf.size()) break;
        visit_cell({std::string_view(leaf).substr(offset)}, visit);
      }
    }
  }

 private:
  std::uint64_t field(std::uint64_t offset, std::size_t width) {
    return PageCursor{file_.read(offset, width)}.number(width);
  }
  std::string_view page(std::uint64_t number) { return file_.read((number - 1) * page_size_, usable_); }

  /// How much of a row stands in its cell; the rest is on a chain of pages.
  [[nodiscard]] std::uint64_t local_part(std::uint64_t payload) const {
    const std::uint64_t most = usable_ - 35;
    if (payload <= most) return payload;
    const std::uint64_t least = (usable_ - 12) * 32 / 255 - 23;
    const std::uint64_t fitted = least + (payload - least) % (usable_ - 4);
    return fitted <= most ? fitted : least;
  }

  void visit_cell(PageCursor cell, const std::function<void(const SalvagedRow&)>& visit) {
    const std::uint64_t payload = cell.varint();
    cell.varint();  // the row's id
    const std::uint64_t local = local_part(payload);
    if (payload > file_.size() || local > cell.bytes.size()) return;
    PageCursor row{cell.bytes.substr(0, local)};
    const std::uint64_t header_size = row.varint();
    const std::array types = {row.varint(), row.varint(), row.varint(), row.varint()};
    if (local - row.bytes.size() != header_size || types[0] != 0 || types[3] < 12 || types[3] % 2 != 0)
      return;
    const std::optional<std::int64_t> topic = row.integer(types[1]);
    const std::optional<std::int64_t> time = row.integer(types[2]);
    const std::uint64_t size = (types[3] - 12) / 2;
    if (!topic || !time || row.overran || size != row.bytes.size() + payload - local) return;

    std::vector<std::uint64_t> chain;
    std::uint64_t next = PageCursor{cell.bytes.substr(local)}.number(4);
    for (std::uint64_t held = local; held < payload; held += usable_ - 4) {
      if (next < 2 || next > pages_ || ++chained_ > pages_) return;  // no page is in two chains
      chain.push_back(next);
      next = field((next - 1) * page_size_, 4);
    }
    visit({*topic, *time, size, [&] {
             std::string data(row.bytes);
             for (const std::uint64_t number : chain) data += page(number).substr(4, size - data.size());
             return data;
           }});
  }

  Bytes file_;
  std::uint64_t page_size_ = 0;
  std::uint64_t usable_ = 0;
  std::uint64_t pages_ = 0;
  std::uint64_t chained_ = 0;
};

}  // namespace

PageState page_state(const std::filesystem::path& file) { return PagedFile(file).state(); }

void salvage_messages(const std::filesystem::path& file, const std::function<void(const SalvagedRow&)>& visit,
                      const Progress& progress) {
  PagedFile(file).visit_rows(visit, progress);
}

}  // namespace slamscope::bags

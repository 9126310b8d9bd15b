// ROS 1 packs its fields. ROS 2 writes CDR: four bytes that name the byte order, then each number aligned to
// its own size.
#include "core/io/bags/decoding.h"

#include <algorithm>

#include "core/io/bags/bag_limits.h"
#include "core/io/bags/bytes.h"

namespace slamscope::bags {
namespace {

/// XCDR2 aligns to four at most, and puts its length in bytes before a list of anything but numbers. Its
/// delimited form does so before each structure too.
enum class Encoding { ros1, cdr, xcdr2, delimited_xcdr2 };

class MessageDecoder {
 public:
  MessageDecoder(std::string_view bytes, Encoding encoding, bool is_big_endian)
      : bytes_(bytes),
        encoding_(encoding),
        alignment_(encoding == Encoding::ros1  ? 1
                   : encoding == Encoding::cdr ? 8
                                               : 4),
        is_big_endian_(is_big_endian) {}

  /// CDR pads a message to a multiple of four or eight bytes, and some writers send a longer buffer whole.
  [[nodiscard]] bool fits(const Type& type) const {
    if (failed_ || encoding_ == Encoding::ros1) return !failed_ && left() == 0;
    return left() <= alignment_ || type.is_certain ||
           bytes_.find_first_not_of('\0', at_) == std::string_view::npos;
  }

  Value value(const Type& type) {
    Value result{&type};
    failed_ |= ++values_ > most_values;
    if (failed_) return result;
    if (type.is_number()) {
      result.number = number(type);
    } else if (type.kind == Type::Kind::text) {
      result.text = take(bits(4));
      if (alignment_ > 1 && result.text.ends_with('\0')) result.text.remove_suffix(1);
    } else {
      const std::uint64_t length = encoding_ == Encoding::delimited_xcdr2 ? bits(4) : 0;
      const std::size_t end = at_ + length;
      if (type.fields.empty() && alignment_ > 1) take(1);  // CDR has no empty structure
      result.items.reserve(type.fields.size());
      for (const Type::Field& field : type.fields)
        result.items.push_back(field.is_list ? list(field) : value(*field.type));
      if (end > at_) take(end - at_);  // fields that a later version appended
    }
    return result;
  }

 private:
  [[nodiscard]] std::size_t left() const { return bytes_.size() - at_; }

  std::string_view take(std::uint64_t count) {
    failed_ |= count > left();
    return failed_ ? std::string_view() : bytes_.substr(std::exchange(at_, at_ + count), count);
  }

  std::uint64_t bits(std::size_t width) {
    const std::size_t unit = std::min(width, alignment_);
    take((unit - at_ % unit) % unit);
    const std::string_view field = take(width);
    if (failed_) return 0;
    if (width == 4 && !is_big_endian_) return number_in<std::uint32_t>(field);
    if (width == 8 && !is_big_endian_) return number_in<std::uint64_t>(field);
    std::uint64_t whole = 0;
    for (std::size_t i = 0; i < width; ++i)
      whole = whole << 8U | static_cast<std::uint8_t>(field[is_big_endian_ ? i : width - 1 - i]);
    return whole;
  }

  double number(const Type& type) {
    const std::uint64_t whole = bits(type.width);
    if (type.kind == Type::Kind::unsigned_integer) return static_cast<double>(whole);
    if (type.kind == Type::Kind::real)
      return type.width == 8 ? std::bit_cast<double>(whole)
                             : std::bit_cast<float>(static_cast<std::uint32_t>(whole));
    const std::size_t spare = 64 - 8 * type.width;
    return static_cast<double>(static_cast<std::int64_t>(whole << spare) >> spare);
  }

  Value list(const Type::Field& field) {
    Value result{field.type.get(), true};
    constexpr std::size_t longest_byte_list = 1024;  // a longer one is an image or a cloud
    if (encoding_ >= Encoding::xcdr2 && !field.type->is_number()) bits(4);
    const std::uint64_t count = field.count > 0 ? field.count : bits(4);
    failed_ |= count * field.type->width > left();
    if (field.type->width == 1 && !failed_) {
      result.text = bytes_.substr(at_, count);
      if (count > longest_byte_list) {
        take(count);
        return result;
      }
    }
    if (field.type->is_number() && !failed_) result.numbers.reserve(count);
    for (std::uint64_t i = 0; i < count && !failed_; ++i) {
      if (field.type->is_number()) {
        result.numbers.push_back(number(*field.type));
      } else {
        result.items.push_back(value(*field.type));
      }
    }
    return result;
  }

  std::string_view bytes_;
  Encoding encoding_;
  std::size_t alignment_;
  bool is_big_endian_;
  std::size_t at_ = 0;
  std::size_t values_ = 0;
  bool failed_ = false;
};

}  // namespace

const Value& Value::operator[](std::string_view name) const {
  static const Value absent;
  if (type == nullptr || is_list) return absent;
  const auto field = std::ranges::find(type->fields, name, &Type::Field::name);
  return field == type->fields.end() ? absent : items[field - type->fields.begin()];
}

std::optional<Value> decode(const Type& type, std::string_view bytes, bool is_cdr) {
  if (is_cdr && (bytes.size() < 4 || bytes[0] != 0)) return std::nullopt;
  const int kind = is_cdr ? bytes[1] / 2 : 0;  // the last bit is the byte order
  if (kind != 0 && kind != 3 && kind != 4) return std::nullopt;
  const Encoding encoding = !is_cdr     ? Encoding::ros1
                            : kind == 0 ? Encoding::cdr
                            : kind == 3 ? Encoding::xcdr2
                                        : Encoding::delimited_xcdr2;
  MessageDecoder decoder(bytes.substr(is_cdr ? 4 : 0), encoding, is_cdr && bytes[1] % 2 == 0);
  Value message = decoder.value(type);
  return decoder.fits(type) ? std::optional(std::move(message)) : std::nullopt;
}

}  // namespace slamscope::bags

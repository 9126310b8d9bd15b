// ROS 1 packs its fields. ROS 2 writes CDR: four bytes that name the byte order, then each number aligned to
// its own size.
#include "core/io/bags/decoding.h"

#include <algorithm>

#include "core/io/bags/bag_limits.h"
#include "core/io/bags/bytes.h"

namespace slamscope::bags {
namespace {

class MessageDecoder {
 public:
  MessageDecoder(std::string_view bytes, std::size_t alignment, bool is_big_endian)
      : bytes_(bytes), alignment_(alignment), is_big_endian_(is_big_endian) {}

  /// CDR pads a message to a multiple of four bytes, and some writers to eight.
  [[nodiscard]] bool fits() const { return !failed_ && left() < alignment_ + (alignment_ > 1 ? 1 : 0); }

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
      if (type.fields.empty() && alignment_ > 1) take(1);  // CDR has no empty structure
      result.items.reserve(type.fields.size());
      for (const Type::Field& field : type.fields)
        result.items.push_back(field.is_list ? list(field) : value(*field.type));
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
    const std::uint64_t count = field.count > 0 ? field.count : bits(4);
    failed_ |= count * field.type->width > left();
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
  const int version = is_cdr ? bytes[1] / 2 : 0;  // 0 is CDR, and 3 is XCDR2, which aligns to four at most
  if (version != 0 && version != 3) return std::nullopt;
  MessageDecoder decoder(bytes.substr(is_cdr ? 4 : 0),
                         !is_cdr        ? 1
                         : version == 0 ? 8
                                        : 4,
                         is_cdr && bytes[1] % 2 == 0);
  Value message = decoder.value(type);
  return decoder.fits() ? std::optional(std::move(message)) : std::nullopt;
}

}  // namespace slamscope::bags

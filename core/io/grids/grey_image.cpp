#include "core/io/grids/grey_image.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <memory>

#include <png.h>

#include "core/io/files/input_file.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

GreyImage blank_image(std::size_t width, std::size_t height, const std::string& name) {
  if (width == 0 || height == 0 || width > GreyImage::most_pixels / height) {
    throw InputError(name + ": it is " + std::to_string(width) + " by " + std::to_string(height) +
                     " pixels; expected from 1 to " + std::to_string(GreyImage::most_pixels) + " in all");
  }
  return {static_cast<int>(width), static_cast<int>(height), std::vector<std::int16_t>(width * height)};
}

GreyImage decode_png(const std::string& bytes, const std::string& name) {
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, void (*)(png_image*)> guard(&png, png_image_free);
  const auto check = [&](int succeeded) {
    if (succeeded == 0)
      throw InputError(name + ": this PNG file is damaged: " + static_cast<const char*>(png.message));
  };
  check(png_image_begin_read_from_memory(&png, bytes.data(), bytes.size()));
  GreyImage image = blank_image(png.width, png.height, name);
  png.format = PNG_FORMAT_RGBA;
  png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;  // or 16 bits would be taken for linear light, and brightened
  std::vector<std::array<std::uint8_t, 4>> pixels(image.shades.size());
  check(png_image_finish_read(&png, nullptr, pixels.data(), 0, nullptr));
  for (std::size_t i = 0; i < pixels.size(); ++i) {
    const auto [red, green, blue, alpha] = pixels[i];
    image.shades[i] = static_cast<std::int16_t>(alpha < 255 ? -1 : (red + green + blue + 1) / 3);
  }
  return image;
}

/// Netpbm's grey map: "P5" with bytes, or "P2" with numbers as text.
GreyImage decode_pgm(std::string_view bytes, const std::string& name) {
  const bool is_text = bytes[1] == '2';
  bytes.remove_prefix(2);
  const auto next_number = [&](const char* what) {
    for (;;) {
      bytes.remove_prefix(std::min(bytes.size(), bytes.find_first_not_of(" \t\r\n")));
      if (!bytes.starts_with('#')) break;
      bytes.remove_prefix(std::min(bytes.size(), bytes.find_first_of("\r\n")));
    }
    std::size_t value = 0;
    const auto [end, error] = std::from_chars(bytes.data(), bytes.data() + bytes.size(), value);
    if (error != std::errc())
      throw InputError(name + ": this PGM file is damaged or cut short; expected " + what);
    bytes.remove_prefix(end - bytes.data());
    return value;
  };
  const std::size_t width = next_number("its width");
  const std::size_t height = next_number("its height");
  const std::size_t white = next_number("its largest value");
  if (white == 0 || white > 65535) throw InputError(name + ": its largest value must be from 1 to 65535");
  GreyImage image = blank_image(width, height, name);
  const std::size_t size = white > 255 ? 2 : 1;
  if (!is_text && bytes.size() < 1 + size * image.shades.size())
    throw InputError(name + ": this PGM file is cut short; expected " + std::to_string(image.shades.size()) +
                     " pixels");
  for (std::size_t i = 0; i < image.shades.size(); ++i) {
    std::size_t value = is_text ? next_number("another pixel") : 0;
    for (std::size_t k = 0; !is_text && k < size; ++k)
      value = 256 * value + static_cast<std::uint8_t>(bytes[1 + size * i + k]);
    image.shades[i] = static_cast<std::int16_t>(
        white == 255 ? std::min(value, white) : (std::min(value, white) * 255 + white / 2) / white);
  }
  return image;
}

}  // namespace

GreyImage read_grey_image(const std::filesystem::path& path) {
  const std::string bytes = read_file(path);
  if (bytes.starts_with("\x89PNG")) return decode_png(bytes, name_of(path));
  if (bytes.starts_with("P5") || bytes.starts_with("P2")) return decode_pgm(bytes, name_of(path));
  throw InputError(name_of(path) + ": this is not a PGM or PNG picture; save the map as one of those");
}

}  // namespace slamscope

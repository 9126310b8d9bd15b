#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace slamscope {

struct GreyImage {
  static constexpr std::size_t most_pixels = 100'000'000;  ///< 500 m square at 5 cm

  int width = 0;
  int height = 0;
  /// Row by row from the top: 0 is black and 255 white, as the mean of the colours; negative is transparent.
  std::vector<std::int16_t> shades = {};
};

/// A PGM or PNG file, told by its content. Throws an InputError.
[[nodiscard]] GreyImage read_grey_image(const std::filesystem::path& path);

}  // namespace slamscope

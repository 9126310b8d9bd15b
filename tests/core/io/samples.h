#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "core/io/arrays/arrays.h"

// Small logs of every format, for the tests and as the fuzzers' seeds.
namespace slamscope::test {

using Files = std::map<std::string, std::string>;  ///< content by name

/// The examples of docs/formats.md, by folder. Run from the checkout's root.
[[nodiscard]] std::map<std::string, Files> documented_examples();

/// A matrix from its numbers, column by column.
[[nodiscard]] Array matrix(std::size_t rows, std::vector<double> values);

[[nodiscard]] Arrays woods_sample();
[[nodiscard]] Arrays corke_sample();
[[nodiscard]] Arrays ntnu_sample();
[[nodiscard]] Arrays park_sample();

enum class MatForm { plain, compressed, hdf5 };
void write_mat(const Arrays& arrays, const std::filesystem::path& path, MatForm form);

struct NpzForm {
  bool deflated = false;
  bool float32 = false;
  bool fortran_order = false;
};
[[nodiscard]] std::string npy_bytes(const std::string& header, const std::string& data);
[[nodiscard]] std::string npy_bytes(const Array& array, NpzForm form);
void write_zip(const Files& members, const std::filesystem::path& path, bool deflated);
void write_npz(const Arrays& arrays, const std::filesystem::path& path, NpzForm form);

}  // namespace slamscope::test

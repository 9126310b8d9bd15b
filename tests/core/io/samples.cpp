#include "tests/core/io/samples.h"

#include <array>
#include <fstream>
#include <stdexcept>

#include <matio.h>
#include <zip.h>

namespace slamscope::test {
namespace {

Array cell_array(std::vector<Array> cells) { return {cells.size(), 1, {}, std::move(cells)}; }

matvar_t* mat_variable(const char* name, const Array& array) {
  std::array<std::size_t, 2> dims = {array.rows, array.columns};
  if (name != nullptr && std::string_view(name) == "LASER") {
    std::vector<std::uint16_t> words(array.values.begin(), array.values.end());
    return Mat_VarCreate(name, MAT_C_UINT16, MAT_T_UINT16, 2, dims.data(), words.data(), 0);
  }
  if (array.cells.empty())
    return Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, dims.data(),
                         const_cast<double*>(array.values.data()), 0);
  matvar_t* const variable = Mat_VarCreate(name, MAT_C_CELL, MAT_T_CELL, 2, dims.data(), nullptr, 0);
  for (std::size_t i = 0; i < array.cells.size(); ++i)
    Mat_VarSetCell(variable, static_cast<int>(i), mat_variable(nullptr, array.cells[i]));
  return variable;
}

}  // namespace

std::map<std::string, Files> documented_examples() {
  std::ifstream page("docs/formats.md");
  if (!page) throw std::runtime_error("docs/formats.md is not here; run from the checkout's root");
  std::map<std::string, Files> examples;
  std::string* content = nullptr;
  for (std::string line; std::getline(page, line);) {
    if (!line.starts_with("```")) {
      if (content != nullptr) content->append(line).append("\n");
      continue;
    }
    const std::size_t space = line.find(' ');
    const std::size_t slash = line.find('/');
    content = slash == std::string::npos
                  ? nullptr
                  : &examples[line.substr(space + 1, slash - space - 1)][line.substr(slash + 1)];
  }
  return examples;
}

Array matrix(std::size_t rows, std::vector<double> values) {
  return {rows, values.size() / rows, std::move(values)};
}

// Every number is a float too, so that all forms of a file hold the same log.
Arrays woods_sample() {
  return {"woods",
          {{"t", matrix(3, {0, 0.25, 0.5})},
           {"v", matrix(3, {1, 2, 3})},
           {"om", matrix(3, {0, 0.5, -0.5})},
           {"r", matrix(3, {4, 0, 3, 0, 2.5, 2})},
           {"b", matrix(3, {0.25, 0, 0.5, 0, -0.5, -0.75})},
           {"l", matrix(2, {4, 3, 1, -1.5})},
           {"x_true", matrix(3, {1, 1.5, 2})},
           {"y_true", matrix(3, {0, 0, 0.125})},
           {"th_true", matrix(3, {0, 0.125, 0})},
           {"true_valid", matrix(3, {1, 0, 1})},
           {"r_var", matrix(1, {0.25})},
           {"d", matrix(1, {0.5})}}};
}

Arrays corke_sample() {
  return {"corke",
          {{"odo_m", matrix(2, {0.1, 0, 0.1, 0.05, 0.1, 0.05})},
           {"z_m", cell_array({matrix(2, {}), matrix(2, {3, 0.5}), matrix(2, {2, -1})})},
           {"zind_m", matrix(1, {0, 4, 9})}}};
}

Arrays ntnu_sample() {
  return {"ntnu",
          {{"odometry", matrix(3, {1, 0, 0, 1, 0.1, 0.2})},
           {"z", cell_array({matrix(2, {5, 0.5, 7, -1}), matrix(2, {4, 0.6})})},
           {"poseGT", matrix(3, {0, 0, 0, 1, 0, 0, 2, 0.1, 0.2})},
           {"landmarks", matrix(2, {4.4, 2.4, 3.8, -5.9})}}};
}

Arrays park_sample() {
  std::vector<double> laser(361, 8183);  // no return
  laser[0] = 1250;
  laser[180] = 3 * 8192 + 725;  // with intensity bits
  return {"park",
          {{"time", matrix(3, {1000, 1025, 1050})},
           {"speed", matrix(3, {2, 2, 2})},
           {"steering", matrix(3, {0, 0.125, 0.125})},
           {"timeGps", matrix(1, {1000})},
           {"Lo_m", matrix(1, {-60})},
           {"La_m", matrix(1, {-40})},
           {"TLsr", matrix(1, {1040})},
           {"LASER", matrix(1, laser)}}};
}

void write_mat(const Arrays& arrays, const std::filesystem::path& path, MatForm form) {
  mat_t* const file =
      Mat_CreateVer(path.c_str(), nullptr, form == MatForm::hdf5 ? MAT_FT_MAT73 : MAT_FT_MAT5);
  if (file == nullptr) throw std::runtime_error("cannot write " + path.string());
  for (const auto& [name, array] : arrays.variables) {
    matvar_t* const variable = mat_variable(name.c_str(), array);
    Mat_VarWrite(file, variable, form == MatForm::compressed ? MAT_COMPRESSION_ZLIB : MAT_COMPRESSION_NONE);
    Mat_VarFree(variable);
  }
  Mat_Close(file);
}

std::string npy_bytes(const std::string& header, const std::string& data) {
  return std::string("\x93NUMPY\x01\x00", 8) + static_cast<char>(header.size()) + '\0' + header + data;
}

std::string npy_bytes(const Array& array, NpzForm form) {
  std::string data;
  for (std::size_t i = 0; i < array.values.size(); ++i) {
    const double value =
        form.fortran_order ? array.values[i] : array.at(i / array.columns, i % array.columns);
    const auto narrow = static_cast<float>(value);
    data.append(form.float32 ? reinterpret_cast<const char*>(&narrow) : reinterpret_cast<const char*>(&value),
                form.float32 ? 4 : 8);
  }
  return npy_bytes(std::string("{'descr': '<f") + (form.float32 ? "4" : "8") +
                       "', 'fortran_order': " + (form.fortran_order ? "True" : "False") + ", 'shape': (" +
                       std::to_string(array.rows) + ", " + std::to_string(array.columns) + "), }\n",
                   data);
}

void write_zip(const Files& members, const std::filesystem::path& path, bool deflated) {
  zip_t* const archive = zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
  if (archive == nullptr) throw std::runtime_error("cannot write " + path.string());
  for (const auto& [name, bytes] : members) {
    const zip_int64_t index =
        zip_file_add(archive, name.c_str(), zip_source_buffer(archive, bytes.data(), bytes.size(), 0), 0);
    zip_set_file_compression(archive, index, deflated ? ZIP_CM_DEFLATE : ZIP_CM_STORE, 0);
  }
  zip_close(archive);
}

void write_npz(const Arrays& arrays, const std::filesystem::path& path, NpzForm form) {
  Files members;
  for (const auto& [name, array] : arrays.variables) members[name + ".npy"] = npy_bytes(array, form);
  write_zip(members, path, form.deflated);
}

}  // namespace slamscope::test

// Records your own EKF, so that Slamscope can check each stage of it. Needs only C++11.
//
//   slamscope_trace::Trace trace("mine.trace");
//   trace.start(x, P);
//   ...
//   trace.predicted(x, P);                     // after each predict
//   trace.updated(x, P, {{"landmarks", ids}});  // after each update, with the id or ids that it used
//   trace.added(x, P, {{"landmarks", 9}});      // after each new landmark
//
// Then: slamscope check LOG mine.trace
//
// x is the pose (x, y, heading) and then the landmarks, and P is its covariance. All else is optional:
//   predicted  "t", "F", "motion_noise"
//   updated    "landmarks", "z", "H", "innovation", "K", "sensor_noise"
//   added      "landmarks", "z", "sensor_noise"
// A value is a number, an Eigen matrix, or an array or container of such, row by row.
// Each call goes to the file at once, so a program that crashes leaves all that it did.
#pragma once

#include <cstdint>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <initializer_list>
#include <iterator>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

namespace slamscope_trace {

/// A copy of a number, a vector or a matrix.
class Numbers {
 public:
  template <class T>
  Numbers(const T& value) {
    rows = append(value, 0);
  }
  Numbers(std::initializer_list<double> list) : values(list), rows(list.size()) {}

  std::vector<double> values;
  std::size_t rows = 0;

 private:
  // Each returns its count of rows. With `int`, an overload is preferred.
  template <class T>
  typename std::enable_if<std::is_arithmetic<T>::value, std::size_t>::type append(T number, int) {
    values.push_back(static_cast<double>(number));
    return 1;
  }
  template <class T>
  auto append(const T& expression, int) -> decltype(expression.eval().cols(), std::size_t()) {
    const auto& matrix = expression.eval();
    for (decltype(matrix.rows()) i = 0; i < matrix.rows(); ++i) {
      for (decltype(matrix.cols()) j = 0; j < matrix.cols(); ++j) append(matrix(i, j), 0);
    }
    return static_cast<std::size_t>(matrix.rows());
  }
  template <class T>
  auto append(const T& items, long) -> decltype(std::begin(items), std::size_t()) {
    for (const auto& item : items) append(item, 0);
    return static_cast<std::size_t>(std::distance(std::begin(items), std::end(items)));
  }
};

struct Field {
  Field(const char* field_name, Numbers field_value) : name(field_name), value(std::move(field_value)) {}

  const char* name;
  Numbers value;
};

class Trace {
 public:
  using Fields = std::initializer_list<Field>;

  explicit Trace(const std::string& path) {
    const char header[24] = "slamscope trace 1\n";
    char head[16] = {};
    std::ifstream old(path, std::ios::binary);
    old.read(head, sizeof head);
    if (std::memcmp(head, header, static_cast<std::size_t>(old.gcount())) != 0)
      throw std::runtime_error(path + " is not a trace, so it is not replaced");
    old.close();
    file_.open(path, std::ios::binary);
    if (!file_.write(header, sizeof header)) throw std::runtime_error("cannot write to " + path);
  }
  Trace(const Trace&) = delete;
  Trace& operator=(const Trace&) = delete;
  ~Trace() { close(); }

  void start(const Numbers& x, const Numbers& P) { record(1, x, P, {}); }
  void predicted(const Numbers& x, const Numbers& P, Fields fields = {}) { record(2, x, P, fields); }
  void updated(const Numbers& x, const Numbers& P, Fields fields = {}) { record(3, x, P, fields); }
  void added(const Numbers& x, const Numbers& P, Fields fields = {}) { record(4, x, P, fields); }
  void close() { end(5); }

 private:
  static double code_of(const char* name) {
    double code = 0;
    for (const char* known :
         {"t", "F", "motion_noise", "landmarks", "z", "H", "innovation", "K", "sensor_noise"}) {
      ++code;
      if (std::strcmp(name, known) == 0) return code;
    }
    throw std::invalid_argument(std::string("a trace has no field named ") + name);
  }

  void record(double call, const Numbers& x, const Numbers& P, Fields fields) {
    const std::size_t largest_file = 1000000000;  // bytes; Slamscope reads no more
    if (bytes_ > largest_file) return;
    if (!file_.is_open()) throw std::logic_error("this trace is closed");
    const std::size_t n = x.values.size();
    if (n < 3 || P.values.size() != n * n)
      throw std::invalid_argument("x needs 3 numbers or more, and P a row and a column for each");
    std::vector<double> data = {call, count_, static_cast<double>(n), static_cast<double>(fields.size())};
    for (const double value : x.values) data.push_back(value);
    for (const double value : P.values) data.push_back(value);
    for (const Field& field : fields) {
      const std::size_t rows = field.value.rows;
      const std::size_t columns = rows == 0 ? 0 : field.value.values.size() / rows;
      if (rows * columns != field.value.values.size())
        throw std::invalid_argument(std::string("the rows of ") + field.name + " differ in length");
      for (const double word : {code_of(field.name), static_cast<double>(rows), static_cast<double>(columns)})
        data.push_back(word);
      for (const double value : field.value.values) data.push_back(value);
    }
    bytes_ += 8 * data.size();
    if (bytes_ > largest_file) {
      std::fputs("the trace is full at 1 GB; the rest of this run is not recorded\n", stderr);
      return end(7);
    }
    if (!write(data)) throw std::runtime_error("the trace could not be written");
    ++count_;
  }

  void end(double how) {
    if (!file_.is_open()) return;
    write({how, count_, 0, 0});
    file_.close();
  }

  bool write(const std::vector<double>& data) {
    std::string bytes;
    for (const double value : data) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &value, sizeof bits);
      for (unsigned shift = 0; shift < 64; shift += 8) bytes.push_back(static_cast<char>(bits >> shift));
    }
    return file_.write(bytes.data(), static_cast<std::streamsize>(bytes.size())).flush().good();
  }

  std::ofstream file_;
  std::size_t bytes_ = 24;
  double count_ = 0;
};

}  // namespace slamscope_trace

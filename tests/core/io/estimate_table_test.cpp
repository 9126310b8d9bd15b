#include "core/io/estimates/estimate_table.h"

#include "core/parameters/text.h"
#include "tests/core/io/reading.h"
#include "tests/core/io/samples.h"

namespace slamscope::test {
namespace {

/// Twenty steps of time, x, y and θ.
Array saved_path() {
  Array path{20, 4};
  for (int column = 0; column < 4; ++column) {
    for (int k = 0; k < 20; ++k)
      path.values.push_back(std::array{k / 10.0, 1 - k * k / 1000.0, k % 3 / 8.0, (k % 7 - 3) / 4.0}[column]);
  }
  return path;
}

std::string text_of_matrix(const Array& array, const std::string& separator) {
  std::string text;
  for (std::size_t row = 0; row < array.rows; ++row) {
    for (std::size_t column = 0; column < array.columns; ++column)
      text.append(format_number(array.at(row, column), 6))
          .append(column + 1 < array.columns ? separator : "\n");
  }
  return text;
}

Array columns_of_path(std::ptrdiff_t first, std::ptrdiff_t end) {
  const Array path = saved_path();
  return matrix(20, {path.values.begin() + 20 * first, path.values.begin() + 20 * end});
}

TEST(EstimateTable, EveryLayoutGivesTheSameRows) {
  const ScratchFolder folder;
  const Array path = saved_path();
  std::string tum = "# timestamp tx ty tz qx qy qz qw\n";
  for (std::size_t k = 0; k < path.rows; ++k)
    tum += text_of_matrix({1,
                           8,
                           {path.at(k, 0), path.at(k, 1), path.at(k, 2), 0, 0, 0, std::sin(path.at(k, 3) / 2),
                            std::cos(path.at(k, 3) / 2)}},
                          " ");
  folder.write("bare.txt", text_of_matrix(path, " "));
  folder.write("untimed.csv", text_of_matrix(columns_of_path(1, 4), ","));
  folder.write("untimed_named.csv", "x,y,yaw\n" + text_of_matrix(columns_of_path(1, 4), ","));
  folder.write("transposed.csv", text_of_matrix(transposed(path), ","));
  folder.write("named.tum", tum);
  folder.write("bare.tum", tum.substr(tum.find('\n') + 1));
  folder.write("matrix.npy", npy_bytes(path, {}));
  write_npz({"",
             {{"t", columns_of_path(0, 1)},
              {"x", columns_of_path(1, 2)},
              {"y", columns_of_path(2, 3)},
              {"th", columns_of_path(3, 4)}}},
            folder / "vectors.npz", {});
  write_mat({"",
             {{"t", columns_of_path(0, 1)},
              {"mu", transposed(columns_of_path(1, 4))},
              {"odometry", columns_of_path(1, 4)}}},
            folder / "workspace.mat", {});
  for (const auto& file : std::filesystem::directory_iterator(folder.path())) {
    const EstimateTable table = read_estimate(file.path());
    ASSERT_EQ(table.rows.size(), 20U) << file;
    EXPECT_EQ(table.has_times, !file.path().filename().string().starts_with("untimed")) << file;
    EXPECT_EQ(table.rows[19].time, table.has_times ? 1.9 : 19) << file;
    EXPECT_LT((table.rows[19].pose - Pose(0.639, 0.125, 0.5)).norm(), 1e-5) << file;
  }
  EXPECT_HAS(join(read_estimate(folder / "workspace.mat").notes, " "), "from mu, t, and not from odometry");
  EXPECT_HAS(join(read_estimate(folder / "transposed.csv").notes, " "), "transposed");
}

TEST(EstimateTable, ReadsCovarianceAndLandmarkColumnsAndReportsTheRest) {
  const ScratchFolder folder;
  const EstimateTable table =
      read_estimate(folder.write("e.csv",
                                 "time,x,y,theta,P_xx,cov_y_y,sigma_theta,p_xy,l7_x,l7_y,nees\n1,0,0,0,4,5,3,"
                                 "-1,8,9,2\n0,0,0,0,1,1,1,0,0,0,2\n"));
  const Matrix3& P = *table.extras.at(1).covariance;
  EXPECT_EQ(Vector3(P.diagonal()), Vector3(4, 5, 9));
  EXPECT_EQ(P(1, 0), -1);
  EXPECT_TRUE(std::isnan(P(0, 2)));
  EXPECT_EQ(table.landmark_ids, std::vector{7});
  EXPECT_EQ(table.extras[1].landmarks.at(0), Point(8, 9));
  EXPECT_TRUE(table.extras[0].landmarks.at(0).hasNaN());
  EXPECT_HAS(join(table.notes, " "), "Columns not used: nees.");
}

TEST(EstimateTable, OneWideRowWithNoHeaderIsRead) {
  const ScratchFolder folder;
  EXPECT_EQ(read_estimate(folder.write("e.txt", "0 1.5 2 0.5 9\n")).rows.size(), 1U);
}

TEST(EstimateTable, ARoundedNumberPrintedInFullKeepsItsRounding) {
  const ScratchFolder folder;
  const EstimateTable table = read_estimate(
      folder.write("e.txt", "0 1.233999999999999986e+00 1 2\n1 2.500000000000000000e+00 1 2\n"));
  EXPECT_DOUBLE_EQ(table.rows[1].rounding.x(), 5e-4);
}

TEST(EstimateTable, SaysWhatIsWrongAndWhatToSave) {
  const ScratchFolder folder;
  const auto refused = [&](const std::filesystem::path& file) {
    return refusal([&] { std::ignore = read_estimate(file); });
  };
  EXPECT_HAS(refused(folder.write("two.csv", "1,2\n3,4\n")),
             "two.csv: there are only 2 columns; an estimate has");
  EXPECT_HAS(refused(folder.write("word.csv", "0,1,2,3\n1,1,oops,3\n")), "word.csv, line 2");
  EXPECT_HAS(refused(folder.write("blank.csv", "t,x,y,theta\n0,1,2,\n")), "the column theta is empty");
  EXPECT_HAS(refused(folder.write("txy.csv", text_of_matrix(columns_of_path(0, 3), ","))),
             "looks like the time");
  write_npz({"", {{"a", saved_path()}, {"b", saved_path()}}}, folder / "both.npz", {});
  EXPECT_HAS(refused(folder / "both.npz"), "any of a, b could be the path");
}

}  // namespace
}  // namespace slamscope::test

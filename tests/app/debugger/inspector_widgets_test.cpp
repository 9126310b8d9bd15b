#include <QAction>
#include <QApplication>
#include <QClipboard>
#include <QSignalSpy>
#include <QTest>
#include <limits>

#include <gtest/gtest.h>

#include "widgets/inspector/covariance_map.h"
#include "widgets/inspector/equations.h"
#include "widgets/inspector/matrix_text.h"
#include "widgets/inspector/matrix_view.h"
#include "widgets/inspector/step_overlay.h"

namespace slamscope {
namespace {

NamedMatrix two_by_two() {
  const std::vector<Quantity> states{{"x", "m"}, {"θ", "rad"}};
  return {"P⁺", "", states, states, Matrix2{{1, 0.1 + 0.2}, {-2.5e-7, 4}}};
}

std::string copied(const NamedMatrix& matrix, MatrixSyntax syntax) {
  return matrix_text(matrix, syntax).toStdString();
}

TEST(MatrixText, NumPyAndMatlabKeepEveryBit) {
  EXPECT_EQ(copied(two_by_two(), MatrixSyntax::numpy),
            "P_new = np.array([[1.0, 0.30000000000000004],\n                  [-2.5e-07, 4.0]])");
  EXPECT_EQ(copied(two_by_two(), MatrixSyntax::matlab),
            "P_new = [1, 0.30000000000000004;\n         -2.5e-07, 4];");
}

TEST(MatrixText, LatexIsRoundedForReading) {
  EXPECT_EQ(copied(two_by_two(), MatrixSyntax::latex),
            "P^{+} = \\begin{bmatrix}\n  1 & 0.3 \\\\\n  -2.5 \\times 10^{-7} & 4\n\\end{bmatrix}");
}

TEST(MatrixText, AVectorIsFlatInNumPyAndAColumnInMatlab) {
  const NamedMatrix vector{"ν", "", {{}, {}}, {}, Point(0.5, -std::numeric_limits<double>::infinity())};
  EXPECT_EQ(copied(vector, MatrixSyntax::numpy), "nu = np.array([0.5, -np.inf])");
  EXPECT_EQ(copied(vector, MatrixSyntax::matlab), "nu = [0.5;\n      -Inf];");
}

TEST(MatrixView, ItsMenuCopiesToTheClipboard) {
  MatrixView view;
  view.set_matrix(two_by_two(), "P");
  view.actions().at(1)->trigger();
  EXPECT_EQ(QApplication::clipboard()->text(), matrix_text(two_by_two(), MatrixSyntax::matlab));
}

TEST(Equations, SymbolsAreItalicAndIndicesAreSet) {
  EXPECT_TRUE(typeset("NIS = G_p^T S^{−1}")
                  .contains("NIS = <i>G</i><sub><i>p</i></sub><sup>T</sup> <i>S</i><sup>−1</sup>"));
}

/// Every entry of landmark 500's rows is negative, and all others are positive.
std::shared_ptr<CovarianceView> thousand_landmarks() {
  auto view = std::make_shared<CovarianceView>();
  Eigen::VectorXf signs(2003);
  for (int state = 0; state < 2003; ++state) {
    view->states.push_back({"x", "m"});
    view->landmark_of_state.push_back(state < 3 ? no_id : (state - 3) / 2);
    signs[state] = view->landmark_of_state.back() == 500 ? -1 : 1;
  }
  view->matrix = 3 * signs * signs.transpose();
  view->matrix.diagonal().setConstant(4);
  return view;
}

TEST(CovarianceMap, ZoomsAtTheCursorDownToSingleCellsOfAThousandLandmarks) {
  CovarianceMap map;
  map.set_covariance(thousand_landmarks());
  map.show();
  EXPECT_EQ(map.value(1003, 900), -0.75);
  const QPointF at = map.cell_box(1003, 900).center();
  QWheelEvent wheel(at, map.mapToGlobal(at), {}, {0, 120}, {}, {}, Qt::NoScrollPhase, false);
  for (int notch = 0; notch < 15; ++notch) QApplication::sendEvent(&map, &wheel);
  ASSERT_LT(map.visible_states().width(), 20);

  const QImage picture = map.grab().toImage();
  const QColor negative = picture.pixelColor(at.toPoint());
  const QColor positive = picture.pixelColor(map.cell_box(1001, 900).center().toPoint());
  EXPECT_GT(negative.blue(), negative.red());
  EXPECT_GT(positive.red(), positive.blue());

  const QSignalSpy clicks(&map, &CovarianceMap::landmark_clicked);
  QTest::mouseClick(&map, Qt::LeftButton, {}, at.toPoint());
  ASSERT_EQ(clicks.size(), 1);
  EXPECT_EQ(clicks[0][0].toInt(), 500);
  QTest::mouseDClick(&map, Qt::LeftButton, {}, at.toPoint());
  EXPECT_EQ(map.visible_states().width(), 2003);
}

TEST(CovarianceMap, AStateThatIsKnownExactlyCorrelatesWithNothing) {
  CovarianceMap map;
  map.set_covariance(std::make_shared<CovarianceView>(
      CovarianceView{Eigen::MatrixXf::Zero(3, 3), {{}, {}, {}}, {no_id, no_id, no_id}}));
  EXPECT_EQ(map.value(0, 1), 0);
  map.set_correlation(false);
  EXPECT_EQ(map.grab().toImage().pixelColor(map.cell_box(0, 1).topLeft().toPoint() + QPoint(4, 4)),
            map.palette().color(QPalette::Base));
}

TEST(StepOverlay, AWallMovesAcrossItselfAndAnUnmovedLandmarkHasNoArrow) {
  Belief before;
  before.landmarks = {{.id = 1, .value = {1, 1, 0}, .extent = {}},
                      {.id = 2, .value = {2, 0, 0}, .extent = Segment{{2, 1}, {2, 5}}}};
  for (auto& landmark : before.landmarks) landmark.kind = LandmarkKind::wall;
  Belief after = before;
  after.landmarks[1].value.x() = 2.25;
  std::swap(after.landmarks[0], after.landmarks[1]);
  const std::vector<CorrectionArrow> corrections = corrections_between(before, after);
  ASSERT_EQ(corrections.size(), 2U);
  EXPECT_EQ(corrections[1].from, Point(2, 3));
  EXPECT_EQ(corrections[1].shift, Point(0.25, 0));
}

TEST(StepOverlay, OnlyArrowsTooShortToSeeAreMagnified) {
  EXPECT_EQ(arrow_magnification(0.5), 100);
  EXPECT_EQ(arrow_magnification(400), 1);
  EXPECT_EQ(arrow_magnification(0), 1);
}

}  // namespace
}  // namespace slamscope

#include <QListWidget>
#include <algorithm>
#include <cmath>

#include "tests/app/window/window_test.h"
#include "widgets/common/stroke.h"
#include "widgets/map/legend.h"
#include "widgets/map/map_probe.h"

namespace slamscope {
namespace {

/// A picture of 10 m square about the origin, at 20 pixels a metre.
QImage sketch(const std::function<void(MapPainter&)>& draw) {
  QImage image(200, 200, QImage::Format_RGB32);
  image.fill(Qt::white);
  QPainter painter(&image);
  painter.setRenderHint(QPainter::Antialiasing);
  MapPainter map(painter, {Point::Zero(), 20, image.size()});
  draw(map);
  return image;
}

bool inked(const QImage& image, const Point& world) {
  return qGray(image.pixel(static_cast<int>(100 + 20 * world.x()), static_cast<int>(100 - 20 * world.y()))) <
         200;
}

TEST(MapPainting, AnEllipseLiesAtThreeSigmaAlongItsAxes) {
  const Matrix2 turn = rotation(radians(30));
  const Matrix2 covariance = turn * Point(1, 0.09).asDiagonal() * turn.transpose();
  const QImage image = sketch([&](MapPainter& map) { map.ellipse({1, 0}, covariance, Qt::black, 2); });
  EXPECT_TRUE(inked(image, Point(1, 0) + turn * Point(3, 0)));
  EXPECT_TRUE(inked(image, Point(1, 0) + turn * Point(0, 0.9)));
  EXPECT_FALSE(inked(image, Point(1, 0) + turn.transpose() * Point(3, 0)));
}

TEST(MapPainting, AThinnedPathStaysWithinAPixelOfAllItsPoints) {
  std::vector<Point> path;
  path.reserve(52000);
  for (int i = 0; i < 50000; ++i) path.emplace_back((0.5 + i * 7e-5) * direction(i * 4e-4));
  for (int i = 0; i < 2000; ++i) path.emplace_back(4.5 * std::sin(i * 4e-3), -4.5);  // there and back
  const QImage image = sketch([&](MapPainter& map) { map.path(path, Qt::black, 3); });
  EXPECT_TRUE(std::all_of(path.begin(), path.end(), [&](const Point& point) { return inked(image, point); }));
}

TEST(MapPainting, RasterizedLinesLookLikeQPaintersAndKeepToTheClip) {
  const QPolygonF zigzag({{-20, 10}, {90, 40.3}, {70.5, 140}, {-20, 30}});
  const auto draw = [&](bool direct) {
    QImage image(200, 200, QImage::Format_RGB32);
    image.setDevicePixelRatio(2);
    image.fill(Qt::white);
    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setClipRect(5, 0, 75, 90);
    painter.setPen(theme().pen(QColor(200, 40, 90, 180), 1.5));
    direct ? stroke(painter, zigzag) : painter.drawPolyline(zigzag);
    return image;
  };
  const QImage ours = draw(true);
  const QImage theirs = draw(false);
  int worst = 0;
  for (int i = 0; i < 200 * 200 * 4; ++i)
    worst = std::max(worst, std::abs(ours.constBits()[i] - theirs.constBits()[i]));
  EXPECT_NE(ours, theirs);  // or it has only fallen back
  EXPECT_LT(worst, 24);
}

TEST(MapPainting, WhatIsFarOrNotFiniteIsClippedOrSkipped) {
  const QImage image = sketch([](MapPainter& map) {
    map.path(std::vector<Point>{{-1e9, 2}, {1e9, 2}, {NAN, 0}, {0, -2}, {1, -2}}, Qt::black, 2);
    map.ellipse({0, 0}, Matrix2::Constant(NAN), Qt::black, 2, 1);
    map.circle({0, 0}, 1e12, Qt::black, 2, Qt::DashLine);
    map.marker({NAN, NAN}, Marker::dot, Qt::black, 50);
  });
  EXPECT_TRUE(inked(image, {0, 2}) && inked(image, {0.5, -2}));
  EXPECT_FALSE(inked(image, {0, 0}) || inked(image, {3, -2}) || inked(image, {-4.9, 4.9}));
}

TEST_F(WindowTest, TheMapZoomsAtTheCursorPansAndFits) {
  open();
  const Viewport fitted = map.viewport();
  const QPoint cursor(map.width() - 90, 70);
  turn_wheel(&map, cursor, 3);
  EXPECT_GT(map.viewport().pixels_per_metre, 1.9 * fitted.pixels_per_metre);
  EXPECT_LT((map.viewport().to_world(cursor) - fitted.to_world(cursor)).norm(), 1e-9);
  drag(&map, cursor, cursor + QPoint(-80, 40));
  EXPECT_LT((map.viewport().to_world(cursor + QPoint(-80, 40)) - fitted.to_world(cursor)).norm(), 1e-9);
  press(Qt::Key_F);
  EXPECT_EQ(map.viewport(), fitted);
  press(Qt::Key_F, Qt::ShiftModifier);
  press(Qt::Key_End);
  EXPECT_EQ(map.viewport().centre, session.run()->last.pose.head<2>());
}

TEST_F(WindowTest, TheLegendSwitchesLayers) {
  open();
  press(Qt::Key_End);
  EXPECT_GT(pixels_of(map, theme().estimate).size(), 1000);
  click(&map, Legend(map.scene(), map.layers(), true).row_rect(Layer::estimate).center());
  EXPECT_LT(pixels_of(map, theme().estimate).size(), 100);
}

TEST_F(WindowTest, AClickSelectsALandmarkAndShadesTheOthers) {
  open();
  press(Qt::Key_End);
  const LandmarkEstimate landmark = session.run()->last.landmarks.back();
  click(&map, test::map_position(window, landmark.value.head<2>()));
  EXPECT_EQ(session.selected_landmark(), landmark.id);
  const Point other = session.run()->last.landmarks.front().value.head<2>();
  EXPECT_TRUE(describe_near(map.scene(), map.layers(), other, 0.01).contains("Correlation with landmark"));
  press(Qt::Key_Escape);
  EXPECT_EQ(session.selected_landmark(), no_id);
}

TEST_F(WindowTest, GatesAreDrawnOnDemand) {
  open("clutter");
  session.seek(300);
  press(Qt::Key_L);  // the legend would change too
  const QImage without = map.grab().toImage();
  press(Qt::Key_G);
  EXPECT_FALSE(map.scene().sensed->association.gates.empty());
  EXPECT_NE(map.grab().toImage(), without);
  press(Qt::Key_G);
  EXPECT_EQ(map.grab().toImage(), without);
}

TEST_F(WindowTest, AScanStaysOnScreenUntilTheNextAndIsExplained) {
  open("room");
  const std::vector<Frame>& frames = session.run()->log().frames;
  const auto scan = std::find_if(frames.begin() + 20, frames.end(),
                                 [](const Frame& frame) { return frame.scan != nullptr; });
  ASSERT_FALSE(scan[1].scan);
  session.seek(scan - frames.begin() + 1);
  test::settle(session);
  EXPECT_EQ(map.scene().sensed->frame + 1, map.scene().frame());
  press(Qt::Key_8, Qt::ControlModifier);
  const auto* list = window.findChild<QListWidget*>("scan_segments");
  test::wait_until([&] { return list->count() == std::ssize(map.scene().sensed->scan->segments); });
  EXPECT_FALSE(list->findItems("Kept", Qt::MatchContains).isEmpty());
}

}  // namespace
}  // namespace slamscope

#pragma once

#include <QImage>
#include <QProcess>
#include <QTemporaryDir>
#include <memory>

namespace slamscope {

/// Whether a path names a film: an .mp4 or .gif file, or numbered frames such as "frames/%04d.png".
[[nodiscard]] bool is_film_path(const QString& path);

/// Writes pictures of one size as a film. MP4 and GIF go through ffmpeg, and replace an existing file only
/// when they are complete. Every failure is an InputError.
class FilmWriter {
 public:
  FilmWriter(const QString& path, const QSize& size, double frames_per_second);
  FilmWriter(const FilmWriter&) = delete;
  FilmWriter& operator=(const FilmWriter&) = delete;
  ~FilmWriter();

  /// False while the encoder is behind.
  [[nodiscard]] bool ready() const;
  void add(const QImage& image);
  /// Call it after the last picture, until it returns true. It does not wait.
  [[nodiscard]] bool finish();

 private:
  void start_encoder(const QSize& size, double frames_per_second);
  [[noreturn]] void encoder_failed();

  QString path_;
  QString draft_;
  int count_ = 0;
  std::unique_ptr<QTemporaryDir> scratch_;
  QProcess encoder_;
};

}  // namespace slamscope

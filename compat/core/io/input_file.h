#pragma once

#include "core/io/files/input_file.h"

# Writes the files of this folder from the made-up stock of ../samples.py. Run it here with Rscript.
year <- 1995:2004
catch <- c(800, 1250, 2400, 3125, 3600, 2750, 1500, 1000, 0, 1200)
index <- c(2.0, 1.875, 1.6, 1.25, NA, 0.64, 0.625, 0.8, 1.05, 1.5)
cod <- data.frame(year, catch, index)

saveRDS(cod, "frame_xz.rds", compress = "xz")
saveRDS(cod, "frame_unpacked.rds", compress = FALSE)
saveRDS(cod, "frame_ascii.rds", ascii = TRUE)
save(cod, file = "frame_version_2.rda", compress = "bzip2", version = 2)
saveRDS(cod[c(2, 1, 10:3), ], "frame_reordered.rds")
saveRDS(as.matrix(cod), "frame_matrix.rds")
saveRDS(data.frame(catch, index, row.names = year), "frame_row_names.rds")
saveRDS(transform(cod, year = as.Date(paste0(year, "-01-01"))), "frame_dates.rds")
saveRDS(transform(cod, year = factor(year), catch = as.integer(catch)), "frame_factor.rds")
saveRDS(structure(cod, class = c("tbl_df", "tbl", "data.frame")), "frame_tibble.rds")

# Neither the function nor the call may be run by reading the file.
act <- function() file.create("ran")
call <- quote(file.create("ran"))
save(act, call, cod, file = "frame_among_code.RData")
save(act, year, file = "no_frame.RData")

haddock <- transform(cod, catch = catch / 2)
save(cod, haddock, file = "two_frames.RData")
both <- rbind(cbind(stock = "cod", cod), cbind(stock = "haddock", haddock))
notes <- data.frame(item = "units", text = "tonnes")
save(both, notes, file = "stock_column.RData")

seen <- !is.na(index)
saveRDS(list(
  obsC = catch, timeC = year,
  obsI = list(index[seen], c(5, 6, 7)), timeI = list(year[seen] + 0.25, c(2000.75, 2001.75, 2003.75))
), "spict.rds")

jabba <- function(frame) list(
  cpue = data.frame(Year = year, North = frame$index),
  se = data.frame(Year = year, North = 0.2),
  catch = data.frame(Year = year, Total = frame$catch)
)
stocks <- list(cod = jabba(cod), haddock = jabba(haddock))
save(stocks, file = "jabba.rdata")

# R stores a sequence as its two ends, so this file is tiny.
saveRDS(list(x = 1:2000000000), "long_sequence.rds")

saveRDS(list(cod = list(data = cod), haddock = list(data = haddock)), "same_inner_name.rds")
saveRDS(list(obsC = catch, timeC = year, obsI = index, timeI = year, obsE = NULL), "spict_null.rds")

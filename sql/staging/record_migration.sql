insert into migrations values ($version, make_timestamp(epoch_us(now())))

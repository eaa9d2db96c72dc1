autocmd BufRead,BufNewFile *.ham set filetype=hamlet

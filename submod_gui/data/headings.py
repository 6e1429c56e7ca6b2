"""What column headings suggest, in the main European and East Asian languages."""

import re
from functools import lru_cache
from unicodedata import normalize

from submod_gui.data.text import fold

_MAKERS = (
    "artist artists artista artiste interpret kunstler composer"
    " author authors autor autoren autore auteur auteurs автор"
)
_CREATORS = (
    "director directors directed designer designers creator creators developer regie regisseur"
    " realisateur regista diretor rezyser режиссер"
)
_WORDS = {
    "title": "title titel titre titulo titolo tytul nazev otsikko tittel cim название заголовок"
    " filmtitel buchtitel τιτλος",
    "name": "name names nom nombre nome naam namn navn nazwa nimi bezeichnung имя наименование",
    "film": "film films filme filmes movie movies pelicula peliculas фильм",
    "book": "book books buch livre libro livro boek ksiazka книга",
    "game": "game games boardgame spiel jeu juego gioco jogo spel gra игра",
    "song": "song songs track tracks lied chanson cancion canzone brano песня",
    "thing": "item product produkt produit producto prodotto dish recipe gericht plat label show"
    " series anime album place restaurant wine model course article artikel object beverage"
    " drink food meal project",
    "year": "year years yr jahr annee an ano anno anio jaar rok ar aar vuosi год vintage"
    " erscheinungsjahr produktionsjahr jahrgang baujahr yearpublished releaseyear startyear",
    "date": "date datum fecha data дата timestamp datetime erscheinungsdatum releasedate",
    "release": "release released published publication premiere premiered aired air launch"
    " launched erschienen erscheinungsdatum veroffentlichung veroffentlicht kinostart sortie"
    " parution estreno lanzamiento publicacion uscita pubblicazione lancamento releasedate"
    " premiery wydania выхода",
    "diary": "added created modified updated watched rated read logged viewed seen finished"
    " timestamp birth born death gesehen acquired scraped last end",
    "genre": "genre genres genero generos genere generi gatunek gatunki zanr zanry жанр жанры"
    " genren sjanger listedin",
    "category": "category categories kategorie kategorien categorie categoria categorias"
    " categorieen kategori kategoria категория domain domains cuisine cuisines rubrik",
    "kind": "type types typ tipo kind class style styles stil estilo group groups gruppe theme"
    " themes thema topic topics subject subjects course section variety art soort",
    "tags": "tag tags keyword keywords mechanic mechanics mechanisms ingredients shelves"
    " bookshelves schlagworte stichworte etiquetas labels mood moods zutaten",
    "maker": _MAKERS,
    "creator": _CREATORS,
    "people": f"{_MAKERS} {_CREATORS} cast star stars actor actors starring writer writers"
    " darsteller acteurs reparto attori studio studios companies",
    "rating": "rating ratings score scores stars grade quality bewertung wertung note nota notes"
    " puntuacion valoracion calificacion voto valutazione punteggio avaliacao classificacao"
    " beoordeling waardering cijfer ocena betyg hodnoceni рейтинг оценка metascore sterne"
    " points punkte rate avgrating bayesaverage",
    "mean": "average avg mean durchschnitt moyenne media promedio",
    "popularity": "popularity popularitat popularite popularidad popularita beliebtheit likes",
    "audience": "owned owners views plays streams sales gross revenue income office wishlist"
    " favorites favourites followers downloads boxoffice earnings takings einspielergebnis"
    " besucher zuschauer entrees recettes taquilla recaudacion incasso bilheteria",
    "votes": "votes voters stimmen votos voti stemmen glosy glosow roster голоса голосов numvotes"
    " bewertungen avis valoraciones usersrated raters members",
    "vote": "vote voted rated rating ratings review reviews reviewers scored notes",
    "count": "count counts num number no n nb nr total users anzahl nombre numero aantal liczba by",
    "personal": "your my own meine deine ma mi mia user",
    "duration": "runtime duration length len playtime playingtime minutes mins min time dauer"
    " laufzeit lange spieldauer spielzeit minuten duree duracion durata duracao duur speelduur"
    " czas langd delka длительность продолжительность minutos minuti hours seconds milliseconds",
    "pages": "pages seiten seitenzahl paginas pagine pagecount",
    "id": "id ids uuid guid isbn isbn13 isbn10 asin ean upc sku const tconst imdbid tmdbid movieid"
    " bookid userid itemid gameid objectid appid trackid isrc doi slug",
    "position": "rank ranking position pos index idx row rownames unnamed rang platz posicion"
    " posizione puesto order",
    "link": "url uri link links href homepage website poster image thumbnail cover path",
    "text": "description overview plot summary synopsis abstract storyline blurb tagline text"
    " beschreibung handlung inhalt resume descripcion sinopsis trama descrizione sinopse opis"
    " beschrijving описание",
    "remark": "comment comments notes note review remarks kommentar bemerkung notizen",
    "certificate": "certificate certification mpaa fsk pegi esrb age content maturity",
    "user": "user userid users customer reviewer member rater critic benutzer nutzer utilisateur"
    " usuario utente person username uid voter email",
    "vector": "f v x d e z dim emb embedding embeddings vec vector feat feature features pc pca"
    " factor latent component comp svd taste topic umap tsne",
    "status": "status shelf estado statut stato lesestatus статус",
    "other": "price cost budget preis prix precio prezzo country land pays pais language sprache"
    " langue idioma pages seiten publisher value weight size city amount calories month players",
}
# Chinese, Japanese and Korean. Their headings have no spaces, so these are found inside words.
_UNSPACED = {
    "title": "标题 標題 片名 书名 書名 歌名 曲名 题名 題名 タイトル 제목",
    "name": "名 名称 名稱 名前 名字 이름 명",
    "film": "电影 電影 影片 映画 영화",
    "book": "图书 圖書 书籍 書籍 도서",
    "game": "游戏 遊戲 ゲーム 게임",
    "song": "歌曲 楽曲 노래",
    "thing": "作品 商品 产品 產品 メニュー 작품 상품",
    "year": "年 年份 年代 年度 연도 년도",
    "date": "日期 日付 날짜",
    "release": "上映 出版 发行 發行 公開 発売 放送 개봉 출판",
    "genre": "类型 類型 流派 题材 ジャンル 장르",
    "category": "分类 分類 类别 類別 カテゴリ カテゴリー 분류 카테고리",
    "tags": "标签 標籤 タグ 태그",
    "maker": "作者 歌手 著者 アーティスト 저자 가수",
    "creator": "导演 導演 監督 감독",
    "people": "作者 歌手 著者 アーティスト 저자 가수 导演 導演 監督 감독"
    " 主演 演员 演員 编剧 出演 キャスト 배우",
    "rating": "评分 評分 分数 得分 星级 评价 評価 評点 点数 スコア 평점 별점",
    "mean": "平均 평균",
    "votes": "票数 票數 投票数 投票 评论数 レビュー数 투표",
    "vote": "评分 評分 评价 評価 评论 レビュー 평점 평가 리뷰",
    "count": "数 數 人数 人數 数量 件数 者数 수",
    "duration": "片长 片長 时长 時長 分钟 時間 上映時間 상영시간 러닝타임",
    "id": "编号 編號",
    "position": "排名 序号 順位 순위",
    "text": "简介 簡介 剧情简介 あらすじ 概要 줄거리",
    "status": "状态 狀態 状態 ステータス 상태",
    "other": "国家 國家 地区 国籍 国名 语言 价格 価格 出版社 국가 가격",
}
# What a reader or collector has done with an item, which says nothing of what it is like.
_STATUSES = (
    "own owned prevowned fortrade want wanttobuy wanttoplay wanttoread wanttowatch wishlist liked"
    " preordered watched unwatched seen read unread toread towatch currentlyreading reading"
    " watching playing played unplayed completed finished dropped abandoned didnotfinish dnf onhold"
    " paused plantowatch plantoread planned backlog tbr favorite favorites favourite favourites"
    " gelesen ungelesen gesehen wunschliste besitz lu alire vu avoir encours leido porleer leyendo"
    " visto pendiente letto daleggere lido"
    " 想读 在读 读过 想看 在看 看过 読んだ 読みたい 積読 見た 見たい"
)
STATUSES = frozenset(fold(_STATUSES).split())
_GENRES = (
    "action adventure animation biography children comedy crime documentary drama family fantasy"
    " filmnoir history horror musical mystery romance scifi sciencefiction thriller war western"
    " komodie krimi abenteuer comedie drame comedia commedia accion aventura"
)
FILM_GENRES = frozenset(_GENRES.split())
_MEANINGS: dict[str, set[str]] = {}
for _meaning, _words in (*_WORDS.items(), *_UNSPACED.items()):
    for _word in _words.split():
        _MEANINGS.setdefault(normalize("NFC", fold(_word)), set()).add(_meaning)
# Shorter words than these turn up inside others by chance.
_GLUED = {word for word in _MEANINGS if len(word) > 2} | {"id", "my", "of", "max", "imdb", "tmdb"}
_LONGEST_GLUED = 30
_UNSPACED_WORD = re.compile(
    "(" + "|".join(sorted(" ".join(_UNSPACED.values()).split(), key=len, reverse=True)) + ")"
)

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[^\W\d_]+")
_NUMBERED = re.compile(r"(.*?)[\s_.\-#(\[]*(\d{1,6})[)\]]?", re.DOTALL)


@lru_cache(maxsize=8_192)
def words(heading: str) -> tuple[str, ...]:
    """The words of a heading such as `numVotes`, `No_of_Votes` or `voteaverage`, folded."""
    return tuple(word for run in _runs(heading) for word in _unglued(run, 3) or (run,))


def _runs(heading: str) -> list[str]:
    runs = _WORD.findall(normalize("NFC", fold(_CAMEL.sub(" ", heading[:120]))))
    return [part for run in runs for part in _UNSPACED_WORD.split(run) if part]


def _unglued(run: str, most: int) -> tuple[str, ...]:
    """`run` as up to `most` familiar words; empty if it is anything else."""
    if run in _GLUED:
        return (run,)
    for cut in range(len(run) - 2, 1, -1) if most > 1 and len(run) < _LONGEST_GLUED else ():
        if run[:cut] in _GLUED and (rest := _unglued(run[cut:], most - 1)):
            return (run[:cut], *rest)
    return ()


@lru_cache(maxsize=8_192)
def meanings(heading: str) -> frozenset[str]:
    """Everything that the words of a heading suggest, alone or run together."""
    parts = words(heading)
    return frozenset().union(*(_MEANINGS.get(word, ()) for word in (*parts, "".join(parts))))


def means_only(heading: str, meaning: str) -> bool:
    """Whether the heading is one word with this meaning, and nothing more."""
    return meaning in _MEANINGS.get("".join(words(heading)), ())


@lru_cache(maxsize=8_192)
def is_usual_heading(cell: str) -> bool:
    """Whether a cell is made mostly of words that headings are made of."""
    parts = _runs(cell)  # not `words`, which would take the film Showtime for a heading
    known = sum(word in _MEANINGS and len(word) > 1 for word in parts)
    return "".join(parts) in _MEANINGS or (len(parts) <= 4 and known > len(parts) / 2)


def stem(heading: str) -> str | None:
    """`genre` for `Genre 2`; None for a heading that does not end in a number."""
    match = _NUMBERED.fullmatch(heading)
    return fold(match[1]) if match else None
